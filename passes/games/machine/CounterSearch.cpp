#include "games/machine/CounterSearch.h"

#include "games/Solve.h"
#include "games/machine/Listing.h"
#include "games/machine/Observe.h"
#include "support/Format.h"
#include "support/TupleIds.h"

#include <llvm/ADT/SetVector.h>

namespace caretaker {
namespace {

/// The one move, by name, that some states keep.
using Commitments = llvm::DenseMap<StateId, LetterId>;

/// The game's arena with the phase of the height in its states, and with some choices made.
class PhasedArena final : public Arena {
public:
  PhasedArena(const Game &game, HeightView view) : game(game), arena(game.arena()), view(view) {}

  StateId initial() override { return states.intern(arena.initial(), 0); }
  Player owner(StateId id) override { return arena.owner(std::get<0>(states[id])); }
  Priority priority(StateId id) override { return arena.priority(std::get<0>(states[id])); }
  bool mayPop(StateId id) override { return arena.mayPop(std::get<0>(states[id])); }

  void moves(StateId id, llvm::SmallVectorImpl<Move> &out) override {
    auto [state, phase] = states[id];
    llvm::SmallVector<Move> offered;
    arena.moves(state, offered);
    for (Move move : offered) {
      bool pushes = move.kind == MoveKind::Push;
      if (pushes)
        move.symbol = symbols.intern(move.symbol, phase);
      offer(id, move, !pushes ? phase : phase == lastPhase() ? view.threshold : phase + 1, out);
    }
  }

  void pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    auto [symbol, phase] = top ? symbols[top] : std::tuple<SymbolId, uint32_t>();
    llvm::SmallVector<Move> offered;
    arena.pops(std::get<0>(states[id]), symbol, offered);
    for (Move move : offered) {
      move.symbol = top;
      offer(id, move, phase, out);
    }
  }

  /// For a move of a listed strategy: the counter goes up as a period ends, and down on the way
  /// back.
  Count countOf(const Listing &listing, const Transition &move) const {
    uint32_t from = std::get<1>(states[listing.arenaStates[move.source]]);
    uint32_t to = std::get<1>(states[listing.arenaStates[move.target]]);
    if (view.hasCounter && !move.pushed.empty() && from == lastPhase())
      return Count::Up;
    if (view.hasCounter && move.pops && from == view.threshold)
      return *move.top && to == lastPhase() ? Count::Down : Count::IfZero;
    return Count::Keep;
  }

  Commitments commitments;

private:
  uint32_t lastPhase() const { return view.threshold + view.period - 1; }

  void offer(StateId source, Move move, uint32_t phase, llvm::SmallVectorImpl<Move> &out) {
    LetterId kept = commitments.lookup(source);
    if (kept && game.nameOf(move) && game.nameOf(move) != kept)
      return;
    move.target = states.intern(move.target, phase);
    out.push_back(move);
  }

  const Game &game;
  Arena &arena;
  HeightView view;
  TupleIds<StateId, StateId, uint32_t> states;
  /// With the phase to go back to.
  TupleIds<SymbolId, SymbolId, uint32_t> symbols;
};

class Search {
public:
  Search(const Game &game, Player winner, HeightView view, Budget &budget)
      : game(game), winner(winner), arena(game, view), budget(budget) {}

  llvm::Error run(size_t mostTries) {
    for (; mostTries > 0 && !untried.empty() && !attempt.machine; --mostTries) {
      arena.commitments = untried.pop_back_val();
      CARETAKER_TRY(tryCommitments());
    }
    return llvm::Error::success();
  }

  CounterAttempt attempt;

private:
  llvm::Error tryCommitments() {
    CARETAKER_TAKE(std::unique_ptr<Strategy> strategy, solveGame(arena, game.condition(), budget));
    if (strategy->player() != winner)
      return llvm::Error::success();
    CARETAKER_TAKE(Listing listing, listStrategy(game, arena, *strategy, budget));
    auto countOf = [&](const Transition &move) { return arena.countOf(listing, move); };
    CARETAKER_TAKE(auto outcome, observe(listing.machine, countOf, budget));
    if (auto *machine = std::get_if<Machine>(&outcome))
      attempt.machine = std::move(*machine);
    else
      branch(listing, std::get<Confusion>(outcome));
    return llvm::Error::success();
  }

  /// Commits the confused states to one move, in each way that there is.
  void branch(const Listing &listing, const Confusion &confusion) {
    llvm::SetVector<StateId> confused;
    llvm::SetVector<LetterId> names;
    for (const Transition *move : confusion.moves)
      if (listing.machine.emits(*move)) {
        confused.insert(listing.arenaStates[move->source]);
        names.insert(gameName(move->letter));
      }
    if (confused.empty())
      return;
    for (LabelId label : listing.offered.lookup(confused.front())) {
      const Transition &rule = game.rules().graph.transitions[label.index()];
      if (attempt.obstacle.empty() && names.size() > 1)
        describeObstacle(rule.source, names[0], names[1]);
      if (rule.letter)
        names.insert(rule.letter);
    }
    for (LetterId name : llvm::reverse(names)) {
      Commitments more = arena.commitments;
      budget.spend(1 + more.size() / 8);
      bool fits = llvm::all_of(confused, [&](StateId state) {
        return more.try_emplace(state, name).first->second == name;
      });
      if (fits && more.size() > arena.commitments.size())
        untried.push_back(std::move(more));
    }
  }

  void describeObstacle(StateId state, LetterId first, LetterId second) {
    const Automaton &graph = game.rules().graph;
    attempt.obstacle = fmt::format("in '{}', whether {} plays '{}' or '{}' depends on more of the "
                                   "stack than such a machine can tell",
                                   graph.states[state].name, nameOf(winner),
                                   graph.alphabet[first].name, graph.alphabet[second].name);
  }

  const Game &game;
  Player winner;
  PhasedArena arena;
  Budget &budget;
  llvm::SmallVector<Commitments> untried{Commitments()};
};

} // namespace

CounterAttempt searchCounterMachine(const Game &game, Player winner, HeightView view,
                                    size_t mostTries, Budget &budget) {
  Search search(game, winner, view, budget);
  llvm::consumeError(search.run(mostTries));
  return std::move(search.attempt);
}

} // namespace caretaker
