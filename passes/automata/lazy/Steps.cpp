#include "automata/lazy/Steps.h"

#include "support/Diagnostic.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {
namespace {

/// Whether a move puts a symbol in the place of the one that it pops.
bool replaces(const Transition &move) { return move.pops && *move.top && !move.pushed.empty(); }

/// How many symbols a move adds to the stack.
size_t growth(const Transition &move) { return move.pushed.size() - replaces(move); }

LetterKind kindOf(const Transition &move) {
  if (move.pops && move.pushed.empty())
    return LetterKind::Return;
  return growth(move) > 0 ? LetterKind::Call : LetterKind::Internal;
}

} // namespace

struct Steps::Table {
  Automaton automaton;
  Alphabet letters;
  /// The step by which a move pushes its later symbols.
  LetterId silentPush;
  /// Whether moves other than plain pops look at the stack. Then the view holds the top in its
  /// state, and its stack holds what lies below, the empty stack included.
  bool holdsTop = false;
  /// Positions of moves by source, step, test, and whether there is a test.
  llvm::DenseMap<std::tuple<StateId, LetterId, SymbolId, unsigned>, llvm::SmallVector<uint32_t, 1>>
      moves;
};

class Steps::View final : public ParityVpa {
public:
  View(std::shared_ptr<const Table> table, Budget &budget)
      : table(std::move(table)), automaton(this->table->automaton), budget(budget) {
    for (StateId state : automaton.states.ids())
      states.intern({state, {}, 0, 0});
  }

  const Alphabet &alphabet() const override { return table->letters; }

  llvm::SmallVector<StateId> initialStates() override {
    llvm::SmallVector<StateId> initial;
    for (StateId state : automaton.initial)
      initial.push_back(states.intern({state, {}, 0, 0}));
    return initial;
  }

  void read(StateId id, LetterId step, SymbolId below,
            llvm::SmallVectorImpl<Successor> &out) override {
    auto [state, top, unfinished, pushedCount] = states[id];
    if (pushedCount > 0) {
      if (step == table->silentPush)
        out.push_back(push(unfinished, pushedCount, top));
      return;
    }
    LetterKind kind = alphabet()[step].kind;
    if (!table->holdsTop)
      top = kind == LetterKind::Return ? below : SymbolId();
    else if (kind == LetterKind::Return && static_cast<bool>(top) != static_cast<bool>(below))
      return;

    for (bool tests : {false, true}) {
      auto found = table->moves.find({state, step, tests ? top : SymbolId(), tests});
      if (found == table->moves.end())
        continue;
      for (uint32_t index : found->second) {
        const Transition &move = automaton.transitions[index];
        SymbolId kept = replaces(move) ? move.pushed[0] : top;
        if (kind == LetterKind::Return)
          kept = below ? SymbolId(below.index() - 1) : below;
        out.push_back(kind == LetterKind::Call ? push(index, replaces(move), kept)
                                               : Successor{enter(move.target, kept, 0, 0), {}});
      }
    }
  }

  Priority priority(StateId id) override {
    auto [state, top, unfinished, pushedCount] = states[id];
    // Amid a move the state is still its source, which is on the stair whenever this position is.
    bool isAmidWord = pushedCount > 0 && automaton.acceptance == Acceptance::Finite;
    return isAmidWord ? 1 : automaton.states[state].priority;
  }

private:
  StateId enter(StateId state, SymbolId top, uint32_t unfinished, uint32_t pushedCount) {
    size_t known = states.size();
    StateId id =
        states.intern({state, table->holdsTop ? top : SymbolId(), unfinished, pushedCount});
    budget.spend(states.size() - known);
    return id;
  }

  /// Pushes the symbol at `position` of move `index` onto `top`.
  Successor push(uint32_t index, uint32_t position, SymbolId top) {
    const Transition &move = automaton.transitions[index];
    SymbolId symbol = move.pushed[position];
    return {position + 1 == move.pushed.size() ? enter(move.target, symbol, 0, 0)
                                               : enter(move.source, symbol, index, position + 1),
            table->holdsTop ? SymbolId(top ? top.index() + 1 : 0) : symbol};
  }

  std::shared_ptr<const Table> table;
  const Automaton &automaton;
  Budget &budget;
  /// A state, the top, and for a move under way, its position and how much it has pushed.
  Interner<StateId, std::tuple<StateId, SymbolId, uint32_t, uint32_t>> states;
};

Steps::Steps(const Automaton &automaton) {
  llvm::DenseMap<std::pair<LetterId, LetterKind>, LetterId> known;
  auto stepOf = [&](LetterId letter, LetterKind kind) {
    LetterId &step = known[{letter, kind}];
    if (!step) {
      step = letters.add({letter ? automaton.alphabet[letter].name : "", kind});
      read.add(letter);
    }
    return step;
  };
  if (automaton.isVisibly)
    for (LetterId letter : automaton.alphabet.ids())
      stepOf(letter, automaton.alphabet[letter].kind);

  auto built = std::make_shared<Table>();
  built->automaton = automaton;
  for (auto [index, move] : llvm::enumerate(automaton.transitions)) {
    LetterKind kind = kindOf(move);
    built
        ->moves[{move.source, stepOf(move.letter, kind), move.top.value_or(SymbolId()),
                 move.top.has_value()}]
        .push_back(index);
    built->holdsTop |= move.top && kind != LetterKind::Return;
    if (growth(move) > 1)
      built->silentPush = stepOf({}, LetterKind::Call);
  }
  built->letters = letters;
  table = std::move(built);
}

LazyVpa Steps::view(Budget &budget) const { return std::make_unique<View>(table, budget); }

LazyVpa Steps::buchiView(Budget &budget) const {
  const Automaton &automaton = table->automaton;
  if ((automaton.acceptance != Acceptance::Parity && !automaton.isStair) ||
      !findAlternatingMove(automaton))
    return view(budget);
  return guessAcceptance(view(budget), automaton.isStair, budget);
}

llvm::Expected<Automaton> Steps::list(ParityVpa &automaton, Acceptance acceptance, bool isStair,
                                      Budget &budget) const {
  CARETAKER_TAKE(Automaton listed, listReachable(automaton, acceptance, isStair, budget));
  return restore(std::move(listed));
}

Automaton Steps::restore(Automaton automaton) const {
  automaton.alphabet = table->automaton.alphabet;
  automaton.isVisibly = table->automaton.isVisibly;
  for (Transition &move : automaton.transitions)
    move.letter = read[move.letter];
  return automaton;
}

} // namespace caretaker
