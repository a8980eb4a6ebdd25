#include "games/machine/Listing.h"

#include "games/pushdown/FrameGraph.h"
#include "support/TupleIds.h"

namespace caretaker {
namespace {

/// The arena with one move left wherever the strategy's player has any.
class PlayedArena final : public Arena {
public:
  PlayedArena(Arena &arena, Strategy &strategy, Listing &listing)
      : arena(arena), strategy(strategy), listing(listing) {}

  StateId initial() override { return positions.intern(arena.initial(), strategy.initial()); }
  Player owner(StateId position) override { return arena.owner(inner(position)); }
  Priority priority(StateId) override { return 0; }

  void moves(StateId position, llvm::SmallVectorImpl<Move> &out) override {
    llvm::SmallVector<Move> offered;
    arena.moves(inner(position), offered);
    follow(position, offered, SymbolId(), out);
  }

  bool mayPop(StateId position) override {
    llvm::SmallVector<Move> others;
    if (owner(position) == strategy.player())
      moves(position, others);
    return others.empty() && arena.mayPop(inner(position));
  }

  void pops(StateId position, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    llvm::SmallVector<Move> offered;
    arena.pops(inner(position), top ? std::get<0>(frames[top]) : top, offered);
    follow(position, offered, top, out);
  }

  StateId inner(StateId position) const { return std::get<0>(positions[position]); }
  size_t positionCount() const { return positions.size(); }
  size_t frameCount() const { return frames.size(); }

private:
  void follow(StateId position, llvm::ArrayRef<Move> offered, SymbolId top,
              llvm::SmallVectorImpl<Move> &out) {
    auto [state, memory] = positions[position];
    bool isOwn = arena.owner(state) == strategy.player();
    if (isOwn) {
      llvm::SmallVector<LabelId> &labels = listing.offered[state];
      for (const Move &move : offered)
        labels.push_back(move.label);
    }
    for (Move move : offered) {
      Strategy::Step step =
          strategy.follow(state, memory, move, top ? std::get<1>(frames[top]) : MemoryId());
      if (!step)
        continue;
      move.target = positions.intern(move.target, step.memory);
      move.symbol = move.kind == MoveKind::Push ? frames.intern(move.symbol, step.saved) : top;
      out.push_back(move);
      if (isOwn)
        return;
    }
  }

  Arena &arena;
  Strategy &strategy;
  Listing &listing;
  TupleIds<StateId, StateId, MemoryId> positions;
  TupleIds<SymbolId, SymbolId, MemoryId> frames;
};

} // namespace

llvm::Expected<Listing> listStrategy(const Game &game, Arena &arena, Strategy &strategy,
                                     Budget &budget) {
  Listing listing;
  listing.machine.player = strategy.player();
  PlayedArena played(arena, strategy, listing);
  FrameGraph reached(played, Condition::StairParity, budget);
  if (budget.exhausted())
    return budget.error("listing the strategy");

  Automaton &graph = listing.machine.graph;
  for (const Letter &name : game.rules().graph.alphabet)
    for (bool isEmitted : {false, true}) {
      graph.alphabet.add(name);
      listing.machine.isEmitted.add(isEmitted);
    }
  graph.initial = {played.initial()};
  for (NodeId id : reached.ids()) {
    const FrameGraph::Node &node = reached[id];
    llvm::SmallVector<Move> moves;
    if (node.kind == FrameGraph::Kind::State)
      played.moves(node.state, moves);
    else if (node.kind == FrameGraph::Kind::Return)
      played.pops(node.state, node.symbol, moves);
    for (const Move &move : moves) {
      Transition &step = graph.transitions.emplace_back(
          Transition{node.state, move.target,
                     machineLetter(game.nameOf(move), node.owner == strategy.player())});
      if ((step.pops = move.kind == MoveKind::Pop))
        step.top = move.symbol;
      if (move.kind == MoveKind::Push)
        step.pushed = {move.symbol};
    }
  }
  graph.states.resize(played.positionCount());
  graph.symbols.resize(played.frameCount());
  for (StateId position : graph.states.ids())
    listing.arenaStates.add(played.inner(position));
  return listing;
}

} // namespace caretaker
