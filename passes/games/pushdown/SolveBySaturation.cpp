#include "games/pushdown/Saturation.h"
#include "games/pushdown/Solvers.h"

namespace caretaker {
namespace {

/// Remembers the fact that it is making come true, and saves the fact about each call.
class Attack final : public Strategy {
public:
  Attack(std::unique_ptr<FrameGraph> graph, Saturation facts, Player attacker)
      : graph(std::move(graph)), facts(std::move(facts)), attacker(attacker) {}

  Player player() const override { return attacker; }
  MemoryId initial() override { return toMemory(facts.victory()); }

  Step follow(StateId state, MemoryId memory, const Move &move, MemoryId saved) override {
    FactId fact(memory.index());
    if (move.kind == MoveKind::Pop && !(fact = returnFact(graph->nodeOf(state), fact, saved)))
      return {};
    FactId next = facts.premiseAt(fact, graph->targetOf(move));
    if (!next || move.kind != MoveKind::Push)
      return {toMemory(next), MemoryId()};
    return {toMemory(facts.premiseAt(next, graph->nodeOf(move.target))), toMemory(next)};
  }

private:
  static MemoryId toMemory(FactId fact) { return MemoryId(fact.index()); }

  FactId returnFact(NodeId exit, FactId current, MemoryId saved) const {
    if ((*graph)[exit].owner == attacker && facts[current].premiseCount > 0)
      return FactId();
    if (!saved)
      return facts.victoryAtBottom(exit);
    FactId call(saved.index());
    return facts.premiseAt(call, graph->returnOf(exit, (*graph)[facts[call].node].symbol));
  }

  std::unique_ptr<FrameGraph> graph;
  Saturation facts;
  Player attacker;
};

/// Remembers every exit of the frame from which it still wins.
class Defence final : public Strategy {
public:
  Defence(std::unique_ptr<FrameGraph> graph, Saturation facts, Player defender)
      : graph(std::move(graph)), facts(std::move(facts)), defender(defender) {}

  Player player() const override { return defender; }

  MemoryId initial() override {
    return MemoryId(graph->sets
                        .filter((*graph)[graph->bottom()].calleeExits,
                                [&](size_t, NodeId exit) { return !facts.victoryAtBottom(exit); })
                        .index());
  }

  Step follow(StateId, MemoryId memory, const Move &move, MemoryId saved) override {
    if (move.kind == MoveKind::Pop && saved)
      memory = saved;
    ExitSetId claim(memory.index());
    NodeId target = graph->targetOf(move);
    if (!target || !facts.defends(target, claim))
      return {};
    if (move.kind != MoveKind::Push)
      return {memory, MemoryId()};
    ExitSetId &inner = calleeClaims[{target, claim}];
    if (!inner)
      inner = graph->sets.filter((*graph)[target].calleeExits, [&](size_t, NodeId exit) {
        return facts.defends(graph->returnOf(exit, move.symbol), claim);
      });
    return {MemoryId(inner.index()), memory};
  }

private:
  std::unique_ptr<FrameGraph> graph;
  Saturation facts;
  Player defender;
  llvm::DenseMap<std::pair<NodeId, ExitSetId>, ExitSetId> calleeClaims;
};

} // namespace

llvm::Expected<std::unique_ptr<Strategy>> solveBySaturation(std::unique_ptr<FrameGraph> graph,
                                                            Player attacker, Budget &budget) {
  Saturation facts(*graph, attacker, budget);
  if (budget.exhausted())
    return budget.error("solving the game");
  if (facts.victory())
    return std::make_unique<Attack>(std::move(graph), std::move(facts), attacker);
  return std::make_unique<Defence>(std::move(graph), std::move(facts), opponent(attacker));
}

} // namespace caretaker
