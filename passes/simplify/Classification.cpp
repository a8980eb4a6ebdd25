#include "simplify/Classification.h"

#include "games/Solve.h"
#include "support/Diagnostic.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

struct Range {
  Priority low, high;
};

/// Turns "two sequences of priorities are both accepting or both not" into one parity condition.
/// Its memory is a branch of the Zielonka tree, whose node (i, j) stands for the pairs of
/// priorities from i and j on, and has the children (i + 1, j) and (i, j + 1). A set bit takes the
/// second.
struct Agreement {
  using Branch = uint32_t;
  static constexpr Priority deepest = 32;
  Range first, second;

  Priority depth() const { return first.high - first.low + second.high - second.low; }
  Priority neutral() const { return depth() + 2; }

  std::pair<Branch, Priority> advance(Branch branch, Priority one, Priority other) const {
    Priority i = first.low, j = second.low, level = 0;
    for (; level < depth(); ++level) {
      Branch bit = Branch{1} << level;
      bool hasTwo = i < first.high && j < second.high;
      ++(i == first.high || (branch & bit) ? j : i);
      if (one < i || other < j) {
        branch = (branch & (bit - 1)) | (hasTwo ? ~branch & bit : 0);
        break;
      }
    }
    return {branch, level + (first.low + second.low) % 2};
  }
};

/// Both sequences are judged on the stair, Eve's by the least priority of each finished call.
class ClassificationGame final : public Arena {
public:
  enum class Turn : uint8_t { Classify, Spell, Leave };
  struct Position {
    Turn turn;
    StateId state;
    /// Eve's least priority since the innermost open call.
    Priority least;
    Agreement::Branch branch = 0;
    /// Before she classifies, the least of the call that just returned; after it, her answer.
    Priority answer = 0;
    Priority shown = 0;
    friend bool operator==(const Position &, const Position &) = default;
    friend llvm::hash_code hash_value(const Position &at) {
      return hashOf(at.turn, at.state, at.least, at.branch, at.answer, at.shown);
    }
  };

  ClassificationGame(const StairGraph &graph, Agreement agreement)
      : graph(graph), agreement(agreement), canReturn(graph.levels.size()) {
    for (const Transition &move : graph.automaton.transitions)
      if (move.pops && *move.top)
        canReturn[move.source] = true;
  }

  StateId initial() override {
    return arrive(graph.automaton.initial[0], agreement.second.low, 0, agreement.second.high);
  }
  Player owner(StateId id) override {
    return positions[id].turn == Turn::Classify ? Player::Eve : Player::Adam;
  }
  Priority priority(StateId id) override {
    return positions[id].turn == Turn::Spell ? positions[id].shown : agreement.neutral();
  }
  Priority answerAt(StateId id) const { return positions[id].answer; }

  void moves(StateId id, llvm::SmallVectorImpl<Move> &out) override {
    const Position &at = positions[id];
    const Priority highest = agreement.second.high;
    if (at.turn == Turn::Classify)
      for (Priority answer = agreement.second.low; answer <= highest; ++answer)
        out.push_back({MoveKind::Internal, classified(at, answer), {}, {}});
    if (at.turn != Turn::Spell)
      return;
    for (const StairGraph::Level &step : graph.levels[at.state])
      if (!step.entry)
        out.push_back({MoveKind::Internal, arrive(step.target, at.least, at.branch, highest),
                       SymbolId(), LabelId(step.letter.index())});
    for (const StairGraph::Edge &call : graph.calls[at.state])
      out.push_back({MoveKind::Push, arrive(call.target, highest, at.branch, highest),
                     symbols.intern({call.symbol, at.least, at.branch}),
                     LabelId(call.letter.index())});
    // Leaving forgets what the caller does not need, so that the solver has few exits to claim.
    if (canReturn[at.state])
      out.push_back(
          {MoveKind::Internal, positions.intern({Turn::Leave, at.state, at.least}), {}, {}});
  }

  bool mayPop(StateId id) override { return positions[id].turn == Turn::Leave; }

  void pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    if (!top || !mayPop(id))
      return;
    auto [symbol, least, branch] = symbols[top];
    for (const StairGraph::Edge &pop : graph.returnsOf(positions[id].state, symbol))
      out.push_back({MoveKind::Pop, arrive(pop.target, least, branch, positions[id].least), top,
                     LabelId(pop.letter.index())});
  }

private:
  StateId arrive(StateId state, Priority least, Agreement::Branch branch, Priority inside) {
    return positions.intern({Turn::Classify, state, least, branch, inside});
  }

  StateId classified(const Position &at, Priority answer) {
    Priority counted = std::min(answer, at.answer);
    auto [branch, shown] =
        agreement.advance(at.branch, graph.automaton.states[at.state].priority, counted);
    return positions.intern(
        {Turn::Spell, at.state, std::min(at.least, counted), branch, answer, shown});
  }

  const StairGraph &graph;
  Agreement agreement;
  IdVector<StateId, bool> canReturn;
  Interner<StateId, Position> positions;
  Interner<SymbolId, std::tuple<SymbolId, Priority, Agreement::Branch>> symbols;
};

/// Eve's strategy as an automaton. A state is a position where Adam spells, with her memory.
class Classifier final : public ParityVpa {
public:
  Classifier(const Alphabet &letters, ClassificationGame &game, Strategy &strategy)
      : letters(letters), game(game), strategy(strategy) {}

  const Alphabet &alphabet() const override { return letters; }
  llvm::SmallVector<StateId> initialStates() override {
    return {answered(game.initial(), strategy.initial())};
  }
  Priority priority(StateId state) override { return game.answerAt(states[state].first); }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    auto [position, memory] = states[state];
    MemoryId saved;
    llvm::SmallVector<Move> moves;
    game.moves(position, moves);
    if (letters[letter].kind == LetterKind::Return && top) {
      if (moves.empty() || moves.back().label)
        return;
      memory = strategy.follow(position, memory, moves.back(), {}).memory;
      position = moves.back().target;
      saved = symbols[top].second;
      moves.clear();
      game.pops(position, symbols[top].first, moves);
    }
    for (const Move &move : moves) {
      if (move.label != LabelId(letter.index()))
        continue;
      Strategy::Step step = strategy.follow(position, memory, move, saved);
      out.push_back(
          {answered(move.target, step.memory),
           move.kind == MoveKind::Push ? symbols.intern({move.symbol, step.saved}) : SymbolId()});
    }
  }

private:
  StateId answered(StateId position, MemoryId memory) {
    llvm::SmallVector<Move> moves;
    game.moves(position, moves);
    for (const Move &move : moves)
      if (Strategy::Step step = strategy.follow(position, memory, move, {}))
        return states.intern({move.target, step.memory});
    llvm::report_fatal_error("a winning strategy allows no move");
  }

  const Alphabet &letters;
  ClassificationGame &game;
  Strategy &strategy;
  Interner<StateId, std::pair<StateId, MemoryId>> states;
  Interner<SymbolId, std::pair<SymbolId, MemoryId>> symbols;
};

} // namespace

llvm::Expected<std::optional<Automaton>> classify(const StairForm &form, Priority count,
                                                  Budget &budget) {
  std::vector<Priority> priorities = prioritiesOf(form.graph.automaton);
  auto [low, high] = std::ranges::minmax(priorities);
  for (Priority first : {0, 1}) {
    Agreement agreement{{low, high}, {first, first + count - 1}};
    if (agreement.depth() > Agreement::deepest)
      return llvm::make_error<Undecided>("the classification game takes at most 34 priorities, "
                                         "those of both players together");
    ClassificationGame game(form.graph, agreement);
    CARETAKER_TAKE(std::unique_ptr<Strategy> strategy,
                   solveGame(game, Condition::StairParity, budget));
    if (strategy->player() != Player::Eve)
      continue;
    Classifier classifier(form.graph.automaton.alphabet, game, *strategy);
    return form.steps.list(classifier, Acceptance::Parity, /*isStair=*/false, budget);
  }
  return std::nullopt;
}

} // namespace caretaker
