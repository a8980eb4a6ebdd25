#include "games/pushdown/Solvers.h"
#include "support/Diagnostic.h"
#include "support/TupleIds.h"

namespace caretaker {
namespace {

class StairArena final : public Arena {
public:
  explicit StairArena(Arena &arena) : arena(arena) {}

  StateId initial() override { return enter(arena.initial(), UINT32_MAX, UINT32_MAX); }
  Player owner(StateId state) override { return arena.owner(inner(state)); }
  Priority priority(StateId state) override { return std::get<2>(states[state]); }
  bool mayPop(StateId state) override { return arena.mayPop(inner(state)); }

  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    size_t first = out.size();
    arena.moves(inner(state), out);
    for (Move &move : llvm::drop_begin(out, first))
      move = lift(state, move, SymbolId());
  }

  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    size_t first = out.size();
    arena.pops(inner(state), top ? std::get<0>(symbols[top]) : top, out);
    for (Move &move : llvm::drop_begin(out, first))
      move = lift(state, move, top);
  }

  /// This arena's move for one of the inner arena.
  Move lift(StateId state, Move move, SymbolId top) {
    Priority least = std::get<1>(states[state]);
    if (move.kind == MoveKind::Push) {
      move.symbol = symbols.intern(move.symbol, least);
      move.target = enter(move.target, UINT32_MAX, UINT32_MAX);
    } else if (move.kind == MoveKind::Pop && top) {
      move.symbol = top;
      move.target = enter(move.target, std::get<1>(symbols[top]), least);
    } else {
      move.target = enter(move.target, least, UINT32_MAX);
    }
    return move;
  }

private:
  StateId inner(StateId state) const { return std::get<0>(states[state]); }

  StateId enter(StateId state, Priority leastInFrame, Priority leastInCallee) {
    Priority shown = std::min(arena.priority(state), leastInCallee);
    return states.intern(state, std::min(leastInFrame, shown), shown);
  }

  Arena &arena;
  /// With the least priority of the frame so far, and its own.
  TupleIds<StateId, StateId, Priority, Priority> states;
  /// With the least priority of the caller's frame.
  TupleIds<SymbolId, SymbolId, Priority> symbols;
};

/// Plays the stair game on the side.
class StairStrategy final : public Strategy {
public:
  StairStrategy(std::unique_ptr<StairArena> arena, std::unique_ptr<Strategy> inner)
      : arena(std::move(arena)), inner(std::move(inner)) {}

  Player player() const override { return inner->player(); }
  MemoryId initial() override { return memories.intern(arena->initial(), inner->initial()); }

  Step follow(StateId, MemoryId memory, const Move &move, MemoryId saved) override {
    auto [state, innerMemory] = memories[memory];
    auto [top, innerSaved] =
        move.kind == MoveKind::Pop && saved ? savings[saved] : std::tuple<SymbolId, MemoryId>();
    Move lifted = arena->lift(state, move, top);
    Step step = inner->follow(state, innerMemory, lifted, innerSaved);
    if (!step)
      return {};
    return {memories.intern(lifted.target, step.memory),
            move.kind == MoveKind::Push ? savings.intern(lifted.symbol, step.saved) : MemoryId()};
  }

private:
  std::unique_ptr<StairArena> arena;
  std::unique_ptr<Strategy> inner;
  TupleIds<MemoryId, StateId, MemoryId> memories;
  TupleIds<MemoryId, SymbolId, MemoryId> savings;
};

} // namespace

llvm::Expected<std::unique_ptr<Strategy>> solveByStair(Arena &arena, Budget &budget,
                                                       SolveOptions options) {
  auto stair = std::make_unique<StairArena>(arena);
  CARETAKER_TAKE(std::unique_ptr<Strategy> inner,
                 solveGame(*stair, Condition::StairParity, budget, options));
  return std::make_unique<StairStrategy>(std::move(stair), std::move(inner));
}

} // namespace caretaker
