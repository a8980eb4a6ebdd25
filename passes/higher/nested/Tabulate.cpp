#include "higher/nested/Tabulate.h"

#include "higher/nested/ClaimGraph.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// A push of level J becomes `push S copy J` and then `pop S`, which leaves S in the stack beneath.
/// The pop is `drop J`, and then `pop S` finds out where to go on.
class Tabulation {
public:
  Tabulation(NestedArena &arena, Player player, llvm::ArrayRef<std::string> labels)
      : arena(arena), player(player) {
    machine.level = arena.levels();
    machine.player = player;
    machine.letters.assign(labels.begin(), labels.end());
  }

  StackMachine run(const ClaimGraph &graph) {
    machine.initial = stateFor(arena.initial());
    llvm::DenseSet<std::tuple<uint32_t, SymbolId, ExitId>> resumed;
    for (size_t index = 0; index < graph.size(); ++index) {
      NodeId node(index);
      if (graph[node].kind != ClaimGraph::Kind::Offer)
        continue;
      const NestedMove &push = graph.pushAt(graph[node].call);
      for (OutcomeId outcome : graph.frameOf(node).outcomes)
        if (ExitId exit = graph.exitOf(outcome);
            resumed.insert({push.level, push.saved, exit}).second)
          addPop(exitState(push.level, exit), symbolFor(push),
                 stateFor(arena.resume(push.level, push.saved, exit)));
    }
    while (!unlisted.empty())
      list(unlisted.pop_back_val());
    return std::move(machine);
  }

private:
  StateId addState() { return machine.states.add({fmt::format("q{}", machine.states.size())}); }

  /// Skips the states that only lead on. A strategy has no cycle of those.
  StateId stateFor(StateId state) {
    for (auto moves = arena.moves(state);
         moves.size() == 1 && moves[0].kind == MoveKind::Internal && !moves[0].label;
         moves = arena.moves(state))
      state = moves[0].target;
    StateId &listed = states[state];
    if (!listed) {
      listed = addState();
      unlisted.push_back(state);
    }
    return listed;
  }

  StateId exitState(uint32_t level, ExitId exit) {
    StateId &state = exitStates[{level, exit}];
    if (!state)
      state = addState();
    return state;
  }

  SymbolId symbolFor(const NestedMove &push) {
    SymbolId &symbol = symbols[{push.level, push.saved}];
    if (!symbol)
      symbol = machine.symbols.add(fmt::format("S{}", machine.symbols.size()));
    return symbol;
  }

  MachineMove &addMove(StateId source, StateId target) {
    MachineMove &move = machine.moves.emplace_back();
    move.source = source;
    move.target = target;
    return move;
  }

  void addPop(StateId source, SymbolId symbol, StateId target) {
    MachineMove &move = addMove(source, target);
    move.top = symbol;
    move.pops = true;
  }

  void list(StateId state) {
    StateId source = states.lookup(state);
    for (const NestedMove &move : arena.moves(state)) {
      StateId target =
          move.kind == MoveKind::Pop ? exitState(move.level, move.exit) : stateFor(move.target);
      if (move.kind == MoveKind::Push && move.level > 1) {
        StateId copied = addState();
        addPop(copied, symbolFor(move), target);
        target = copied;
      }
      MachineMove &listed = addMove(source, target);
      if (move.label)
        (arena.owner(state) == player ? listed.emit : listed.on) = LetterId(move.label.index());
      if (move.kind == MoveKind::Push)
        listed.pushed = {symbolFor(move)};
      if (move.level > 1) {
        listed.action = move.kind == MoveKind::Push ? LevelAction::Copy : LevelAction::Drop;
        listed.actionLevel = move.level;
      }
    }
  }

  NestedArena &arena;
  Player player;
  StackMachine machine;
  llvm::DenseMap<StateId, StateId> states;
  llvm::DenseMap<std::pair<uint32_t, ExitId>, StateId> exitStates;
  llvm::DenseMap<std::pair<uint32_t, SymbolId>, SymbolId> symbols;
  llvm::SmallVector<StateId> unlisted;
};

} // namespace

llvm::Expected<StackMachine> tabulate(NestedArena &arena, Player player,
                                      llvm::ArrayRef<std::string> labels, Budget &budget) {
  // With only empty claims, the graph tells which pops can meet which pushes.
  ClaimGraph graph(arena, /*jumpsEverywhere=*/true, budget);
  if (!graph.explore())
    return budget.error("listing the strategy");
  return Tabulation(arena, player, labels).run(graph);
}

} // namespace caretaker
