#include "automata/lazy/ParallelStacks.h"

#include "automata/Boolean.h"
#include "automata/Reduce.h"
#include "support/Diagnostic.h"
#include "support/Interner.h"

#include <array>

namespace caretaker {
namespace {

using PieceId = Id<struct PieceTag>;
/// Part of a stack, read upwards. It starts with none if it reaches the bottom.
using Piece = std::vector<SymbolId>;
/// Starts a piece whose deep end is forgotten.
constexpr SymbolId forgotten{UINT32_MAX - 3};

using Operands = std::array<Automaton, 2>;

class ParallelStacks final : public ParityVpa {
public:
  ParallelStacks(const Operands &automata, size_t window, bool &losesRun, Budget &budget)
      : automata(automata), window(window), losesRun(losesRun), budget(budget),
        letters(automata[0].alphabet),
        leaving{automata[0].transitionsBySource(), automata[1].transitionsBySource()} {
    for (Letter &letter : letters)
      letter.kind = LetterKind::Internal;
    silent = letters.add({"", LetterKind::Internal});
    spill = letters.add({"", LetterKind::Call});
    refill = letters.add({"", LetterKind::Return});
  }

  const Alphabet &alphabet() const override { return letters; }

  llvm::SmallVector<StateId> initialStates() override {
    llvm::SmallVector<StateId> initial;
    PieceId bottom = pieces.intern({SymbolId()});
    for (StateId left : automata[0].initial)
      for (StateId right : automata[1].initial)
        initial.push_back(enter({{{left, bottom, false}, {right, bottom, false}}}, 0));
    return initial;
  }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    auto [sides, finals] = states[state];
    size_t sizes[2] = {pieces[sides[0].piece].size(), pieces[sides[1].piece].size()};
    // Silent moves go before a refill, and those of the side with more in hand first. So two long
    // silent runs stay in step, and neither side is handed symbols while it can still shed some.
    size_t mover = sides[0].isWaiting || (!sides[1].isWaiting && sizes[1] > sizes[0]);
    bool isShort = sizes[0] == 0 || sizes[1] == 0;
    if (isShort && (sides[mover].isWaiting || sizes[mover] == 0)) {
      if (letter == refill && top)
        out.push_back({enter(refilled(sides, symbols[top]), finals), {}});
    } else if (std::max(sizes[0], sizes[1]) > (isShort ? longestPiece() : window)) {
      if (letter == spill) {
        SymbolId pushed = symbols.intern({cutBelowTop(sides[0]), cutBelowTop(sides[1])});
        out.push_back({enter(sides, finals), pushed});
      }
    } else if (sides[0].isWaiting && sides[1].isWaiting) {
      for (Side left : successors(0, sides[0], letter))
        for (Side right : successors(1, sides[1], letter))
          out.push_back({enter({left, right}, finals), {}});
    } else if (letter == silent) {
      llvm::SmallVector<Side> options = successors(mover, sides[mover], {});
      if (mayWait(mover, sides[mover]))
        options.push_back({sides[mover].state, sides[mover].piece, true});
      for (Side option : options) {
        sides[mover] = option;
        out.push_back({enter(sides, finals), {}});
      }
    }
  }

  Priority priority(StateId state) override { return states[state].second == 2 ? 0 : 1; }

private:
  struct Side {
    StateId state;
    PieceId piece;
    /// Whether it is done with silent moves until the next letter.
    bool isWaiting;
    friend bool operator==(const Side &, const Side &) = default;
    friend llvm::hash_code hash_value(const Side &side) {
      return hashOf(side.state, side.piece, side.isWaiting);
    }
  };
  using Sides = std::array<Side, 2>;
  /// Both sides, and how many of them in turn have been final since the product last accepted.
  using State = std::pair<Sides, unsigned>;
  struct StateHash {
    size_t operator()(const State &state) const {
      return hashOf(state.first[0], state.first[1], state.second);
    }
  };

  size_t longestPiece() const { return 2 * window + 1; }

  StateId enter(Sides sides, unsigned finals) {
    budget.spend(1 + window / 8);
    if (finals == 2 || automata[0].acceptance == Acceptance::Finite)
      finals = 0;
    while (finals < 2 && automata[finals].states[sides[finals].state].isFinal())
      ++finals;
    for (size_t index : {0, 1})
      sides[index].isWaiting |= llvm::all_of(leaving[index][sides[index].state], [&](uint32_t at) {
        return static_cast<bool>(automata[index].transitions[at].letter);
      });
    return states.intern({sides, finals});
  }

  bool mayWait(size_t index, Side side) const {
    const Automaton &automaton = automata[index];
    SymbolId top = pieces[side.piece].back();
    return (automaton.acceptance == Acceptance::Finite && automaton.states[side.state].isFinal()) ||
           llvm::any_of(leaving[index][side.state], [&](uint32_t at) {
             const Transition &move = automaton.transitions[at];
             return move.letter && (top == forgotten || move.appliesTo(top));
           });
  }

  llvm::SmallVector<Side> successors(size_t index, Side side, LetterId letter) {
    llvm::SmallVector<Side> result;
    SymbolId top = pieces[side.piece].back();
    for (uint32_t at : leaving[index][side.state]) {
      const Transition &move = automata[index].transitions[at];
      losesRun |= move.letter == letter && move.top && top == forgotten;
      if (move.letter != letter || !move.appliesTo(top))
        continue;
      Piece piece = pieces[side.piece];
      if (move.pops && top)
        piece.pop_back();
      llvm::append_range(piece, move.pushed);
      result.push_back({move.target, pieces.intern(std::move(piece)), false});
    }
    return result;
  }

  /// Leaves the side only its top, and returns the rest.
  PieceId cutBelowTop(Side &side) {
    Piece piece = pieces[side.piece];
    if (piece.empty())
      return side.piece;
    side.piece = pieces.intern({piece.back()});
    piece.pop_back();
    return pieces.intern(std::move(piece));
  }

  Sides refilled(Sides sides, std::array<PieceId, 2> below) {
    for (size_t index : {0, 1}) {
      const Piece &upper = pieces[sides[index].piece];
      if (!upper.empty() && upper.front() == forgotten)
        continue;
      Piece piece = pieces[below[index]];
      llvm::append_range(piece, upper);
      if (piece.size() > longestPiece()) {
        piece.erase(piece.begin(), piece.end() - longestPiece());
        piece.front() = forgotten;
      }
      sides[index].piece = pieces.intern(std::move(piece));
    }
    return sides;
  }

  const Operands &automata;
  size_t window;
  bool &losesRun;
  Budget &budget;
  Alphabet letters;
  LetterId silent, spill, refill;
  IdVector<StateId, std::vector<uint32_t>> leaving[2];
  Interner<PieceId, Piece> pieces;
  Interner<StateId, State, StateHash> states;
  Interner<SymbolId, std::array<PieceId, 2>> symbols;
};

llvm::Expected<Operands> prepare(const Automaton &left, const Automaton &right, Budget &budget) {
  Operands operands{left, right};
  for (Automaton &automaton : operands) {
    if (automaton.acceptance != Acceptance::Finite) {
      CARETAKER_TAKE(automaton, toBuchi(automaton, budget));
    }
    automaton = trim(automaton);
  }
  return operands;
}

size_t widen(size_t window) { return window + 1 + window / 3; }

llvm::Error outOfStep(llvm::Error exhaustion, Budget &budget) {
  llvm::consumeError(std::move(exhaustion));
  return budget.error("keeping two stacks in step");
}

} // namespace

llvm::Expected<Automaton> intersectOnOneStack(const Automaton &left, const Automaton &right,
                                              Budget &budget) {
  CARETAKER_TAKE(Operands operands, prepare(left, right, budget));
  for (size_t window = 1;; window = widen(window)) {
    bool losesRun = false;
    ParallelStacks product(operands, window, losesRun, budget);
    auto listed = listReachable(product, operands[0].acceptance, /*isStair=*/false, budget);
    if (!listed)
      return outOfStep(listed.takeError(), budget);
    if (losesRun)
      continue;
    listed->isVisibly = false;
    listed->alphabet = left.alphabet;
    for (Transition &move : listed->transitions)
      if (move.letter.index() >= left.alphabet.size())
        move.letter = {};
    return listed;
  }
}

llvm::Expected<std::optional<Word>> findCommonWord(const Automaton &left, const Automaton &right,
                                                   Budget &budget) {
  CARETAKER_TAKE(Operands operands, prepare(left, right, budget));
  for (size_t window = 1;; window = widen(window)) {
    bool losesRun = false;
    auto word = findWord(std::make_unique<ParallelStacks>(operands, window, losesRun, budget),
                         left.acceptance == Acceptance::Finite, budget);
    if (!word)
      return outOfStep(word.takeError(), budget);
    if (*word || !losesRun)
      return word;
  }
}

} // namespace caretaker
