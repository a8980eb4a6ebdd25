// A run is infinite exactly along its stair: internal moves, finished calls, pushes that stay open
// and pops of the empty stack. So a lasso is a cycle with a marked edge in the graph of those
// steps.

#include "automata/Summaries.h"
#include "support/Components.h"
#include "support/Diagnostic.h"

#include <numeric>

namespace caretaker {
namespace {

using Edge = Summaries::Edge;

/// Cycles are looked for each time the exploration has grown by `growthBetweenLooks`. That ends a
/// search early, and adds only a constant share to one that finds nothing.
constexpr uint64_t nodesBeforeFirstLook = 20'000;
constexpr uint64_t growthBetweenLooks = 4;
/// Where nodes are dearer than this, as in a lazy determinization, their cost counts instead.
constexpr uint64_t stepsPerCheapNode = 16;

/// The edges recorded so far. A vertex is a state, and whether the stack is empty.
class StepGraph {
public:
  explicit StepGraph(const Summaries &summaries)
      : summaries(summaries), edges(summaries.edges()), starts(vertexCount() + 1, 0),
        targets(edges.size()), edgeAt(edges.size()) {
    for (const Edge &edge : edges)
      ++starts[source(edge)];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (size_t index = edges.size(); index-- > 0;) {
      uint32_t at = --starts[source(edges[index])];
      targets[at] = target(edges[index]);
      edgeAt[at] = index;
    }
    components = findComponents(vertexCount(), [&](uint32_t vertex) {
      return llvm::ArrayRef(targets).slice(starts[vertex], starts[vertex + 1] - starts[vertex]);
    });
  }

  /// The cheapest cycle through the marked edge that is cheapest to get across; or nothing.
  std::vector<const Edge *> markedCycle() const {
    const Edge *best = nullptr;
    auto price = [&](const Edge &edge) { return summaries.costOf(edge.step.from) + edge.cost; };
    for (const Edge &edge : edges)
      if (edge.isMarked && areConnected(source(edge), target(edge)) &&
          (!best || price(edge) < price(*best)))
        best = &edge;
    if (!best)
      return {};
    std::vector<const Edge *> cycle = cheapestPath(target(*best), source(*best));
    cycle.push_back(best);
    return cycle;
  }

private:
  size_t vertexCount() const { return summaries.stateCount() * 2; }
  uint32_t source(const Edge &edge) const {
    return summaries.stateOf(edge.step.from).index() * 2 + summaries.isAtBottom(edge.step.from);
  }
  static uint32_t target(const Edge &edge) { return edge.target.index() * 2 + edge.endsAtBottom; }
  bool areConnected(uint32_t left, uint32_t right) const {
    return components.componentOf[left] == components.componentOf[right];
  }

  std::vector<const Edge *> cheapestPath(uint32_t from, uint32_t to) const {
    std::vector<uint64_t> costs(vertexCount(), UINT64_MAX);
    std::vector<const Edge *> arrival(vertexCount());
    using Queued = std::pair<uint64_t, uint32_t>;
    std::priority_queue<Queued, std::vector<Queued>, std::greater<>> open;
    open.emplace(costs[from] = 0, from);
    while (open.top().second != to) {
      auto [cost, vertex] = open.top();
      open.pop();
      if (cost > costs[vertex])
        continue;
      for (uint32_t at = starts[vertex]; at < starts[vertex + 1]; ++at) {
        uint64_t next = Summaries::addCosts(cost, edges[edgeAt[at]].cost);
        if (next < costs[targets[at]] && areConnected(from, targets[at])) {
          arrival[targets[at]] = &edges[edgeAt[at]];
          open.emplace(costs[targets[at]] = next, targets[at]);
        }
      }
    }
    std::vector<const Edge *> path;
    for (uint32_t vertex = to; vertex != from; vertex = source(*arrival[vertex]))
      path.push_back(arrival[vertex]);
    std::reverse(path.begin(), path.end());
    return path;
  }

  const Summaries &summaries;
  const std::vector<Edge> &edges;
  std::vector<uint32_t> starts;
  std::vector<uint32_t> targets;
  std::vector<uint32_t> edgeAt;
  Components components;
};

/// Enters the cycle where that is cheapest.
llvm::Expected<std::optional<Lasso>> spellLasso(Summaries &summaries,
                                                std::vector<const Edge *> cycle) {
  // Only a cycle on the empty stack can depend on what lies below it.
  auto entryOf = [&](const Edge *edge) {
    return edge->endsAtBottom ? edge->step.from
                              : summaries.cheapestNode(summaries.stateOf(edge->step.from));
  };
  auto first = llvm::min_element(cycle, [&](const Edge *left, const Edge *right) {
    return summaries.costOf(entryOf(left)) < summaries.costOf(entryOf(right));
  });
  std::rotate(cycle.begin(), first, cycle.end());

  std::vector<Summaries::Step> loop;
  for (const Edge *edge : cycle)
    loop.push_back(edge->step);
  Lasso lasso;
  CARETAKER_TAKE(lasso.stem, summaries.expand(summaries.stepsTo(entryOf(cycle.front()))));
  CARETAKER_TAKE(lasso.loop, summaries.expand(loop));
  return lasso;
}

llvm::Expected<std::optional<Lasso>> findMarkedLasso(PushdownSystem &system,
                                                     Summaries::MovePredicate isMarked,
                                                     bool looksInside, Budget &budget) {
  Summaries summaries(system, budget);
  summaries.recordEdges(isMarked, looksInside);
  uint64_t spentBefore = budget.spent();
  for (uint64_t settled = 1, nextLook = nodesBeforeFirstLook;; ++settled) {
    CARETAKER_TAKE(Summaries::NodeId node, summaries.settleNext());
    if (node && std::max(settled, (budget.spent() - spentBefore) / stepsPerCheapNode) < nextLook)
      continue;
    nextLook *= growthBetweenLooks;
    if (llvm::any_of(summaries.edges(), [](const Edge &edge) { return edge.isMarked; }))
      if (std::vector<const Edge *> cycle = StepGraph(summaries).markedCycle(); !cycle.empty())
        return spellLasso(summaries, std::move(cycle));
    if (!node)
      return std::nullopt;
  }
}

} // namespace

llvm::Expected<std::optional<Lasso>> findLasso(PushdownSystem &system,
                                               llvm::function_ref<bool(const Move &)> isAccepting,
                                               Budget &budget) {
  return findMarkedLasso(system, isAccepting, /*looksInside=*/true, budget);
}

llvm::Expected<std::optional<Lasso>>
findGrowingLasso(PushdownSystem &system, llvm::function_ref<bool(const Move &)> isCounted,
                 Budget &budget) {
  auto isCountedPush = [&](const Move &move) {
    return move.kind == MoveKind::Push && isCounted(move);
  };
  return findMarkedLasso(system, isCountedPush, /*looksInside=*/false, budget);
}

} // namespace caretaker
