#include "games/pushdown/Freedom.h"
#include "games/pushdown/Solvers.h"
#include "support/Diagnostic.h"

namespace caretaker {
namespace {

/// Plays the claim game's positional strategy, and remembers the current frame's claim.
class ClaimStrategy final : public Strategy {
public:
  ClaimStrategy(std::unique_ptr<FrameGraph> frames, Condition condition, SolveOptions options,
                Budget &budget)
      : graph(std::move(frames)), claims(*graph, condition, !options.permissive, budget) {}

  llvm::Error solve(SolveOptions options, Budget &budget) {
    Vertex start = claims.vertexAt(graph->entryOf(graph->bottom()), ClaimGame::bottomClaim);
    CARETAKER_TRY(claims.decide(start));
    winner = claims.isWonBy(start, Player::Eve) ? Player::Eve : Player::Adam;
    if (options.permissive && winner == Player::Eve) {
      CARETAKER_TAKE(freedom, findFreedom(claims, start, budget));
    }
    return budget.exhausted() ? budget.error("solving the game") : llvm::Error::success();
  }

  Player player() const override { return winner; }
  MemoryId initial() override { return toMemory(ClaimGame::bottomClaim); }

  Step follow(StateId state, MemoryId memory, const Move &move, MemoryId saved) override {
    NodeId node = graph->nodeOf(state);
    NodeId target = graph->targetOf(move);
    Vertex from = claims.vertexAt(node, toClaim(memory));
    if (move.kind == MoveKind::Pop) {
      NodeId popped = graph->returnOf(node, move.symbol);
      if (!popped || !allows(from, claims.popOf(from)))
        return {};
      memory = saved ? saved : memory;
      from = claims.vertexAt(popped, toClaim(memory));
    }
    if (!target)
      return {};
    Vertex to = claims.vertexAt(target, toClaim(memory));
    if (!allows(from, to))
      return {};
    if (move.kind != MoveKind::Push)
      return {memory, MemoryId()};
    Vertex entry = freedom ? freedom->entries.lookup(to) : claims.choiceOf(to);
    return {toMemory(claims.claimOf(entry)), memory};
  }

private:
  static MemoryId toMemory(ExitSetId claim) {
    return MemoryId(claim == ClaimGame::bottomClaim ? 0 : claim.index() + 1);
  }
  static ExitSetId toClaim(MemoryId memory) {
    return memory.index() == 0 ? ClaimGame::bottomClaim : ExitSetId(memory.index() - 1);
  }

  bool allows(Vertex from, Vertex to) const {
    if (claims.ownerOf(from) != winner)
      return claims.isWonBy(to, winner);
    return freedom ? freedom->edges.contains({from, to}) : claims.choiceOf(from) == to;
  }

  std::unique_ptr<FrameGraph> graph;
  ClaimGame claims;
  Player winner = Player::Eve;
  std::optional<Freedom> freedom;
};

} // namespace

llvm::Expected<std::unique_ptr<Strategy>> solveByClaims(std::unique_ptr<FrameGraph> graph,
                                                        Condition condition, Budget &budget,
                                                        SolveOptions options) {
  auto strategy = std::make_unique<ClaimStrategy>(std::move(graph), condition, options, budget);
  CARETAKER_TRY(strategy->solve(options, budget));
  return strategy;
}

} // namespace caretaker
