#include "games/Solve.h"

#include "games/pushdown/Solvers.h"

namespace caretaker {
namespace {

/// The player who wins every infinite play, if the priorities show that there is one.
std::optional<Player> findDefender(const FrameGraph &graph, Condition condition) {
  if (condition == Condition::Safety || condition == Condition::Reachability)
    return condition == Condition::Safety ? Player::Eve : Player::Adam;
  if (condition != Condition::StairParity)
    return std::nullopt;
  bool favours[2] = {false, false};
  for (NodeId node : graph.ids())
    if (graph[node].kind == FrameGraph::Kind::State &&
        (graph[node].isExit || graph[node].edgeCount))
      favours[graph[node].priority % 2] = true;
  if (favours[0] && favours[1])
    return std::nullopt;
  return favours[0] ? Player::Eve : Player::Adam;
}

} // namespace

llvm::Expected<std::unique_ptr<Strategy>> solveGame(Arena &arena, Condition condition,
                                                    Budget &budget, SolveOptions options) {
  if (condition == Condition::Parity)
    return solveByStair(arena, budget, options);
  auto graph = std::make_unique<FrameGraph>(arena, condition, budget);
  if (budget.exhausted())
    return budget.error("exploring the arena");
  // An attack allows one move at a time, so a permissive Eve cannot be the attacker.
  std::optional<Player> defender = findDefender(*graph, condition);
  if (defender == Player::Eve ||
      (defender && (condition == Condition::Reachability || !options.permissive)))
    return solveBySaturation(std::move(graph), opponent(*defender), budget);
  return solveByClaims(std::move(graph), condition, budget, options);
}

} // namespace caretaker
