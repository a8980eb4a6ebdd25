#include "games/pushdown/Saturation.h"

#include <llvm/Support/MathExtras.h>

namespace caretaker {
namespace {

using Kind = FrameGraph::Kind;

/// So many tests of one set against another take the time of one step.
constexpr size_t setComparisonsPerStep = 64;

/// One fact for each of the first operands, as a list that runs backwards.
struct Selection {
  ExitSetId exits;
  FactId last;
  uint32_t previous;
};

} // namespace

Saturation::Saturation(FrameGraph &graph, Player attacker, Budget &budget)
    : graph(graph), attacker(attacker), budget(budget), minimal(graph.size()),
      safeEdges(graph.size()) {
  for (NodeId id : graph.ids()) {
    const FrameGraph::Node &node = graph[id];
    safeEdges[id] = node.edgeCount;
    if (node.kind != Kind::Call && (node.owner == attacker ? node.isExit : node.edgeCount == 0))
      propose(id, node.isExit ? graph.sets.intern({id}) : ExitSets::empty, 0, {});
  }
  while (!proposals.empty() && !initialFact && !budget.exhausted()) {
    FactId fact = proposals.top().second;
    proposals.pop();
    if (!isImplied(facts[fact].node, facts[fact].exits))
      accept(fact);
  }
}

bool Saturation::isImplied(NodeId node, ExitSetId exits) const {
  budget.spend(minimal[node].size() / setComparisonsPerStep);
  return llvm::any_of(minimal[node],
                      [&](FactId known) { return graph.sets.isSubset(facts[known].exits, exits); });
}

void Saturation::propose(NodeId node, ExitSetId exits, uint64_t cost, llvm::ArrayRef<FactId> from) {
  if (isImplied(node, exits))
    return;
  budget.spend(1 + from.size() / 4);
  auto first = static_cast<uint32_t>(premises.size());
  llvm::append_range(premises, from);
  std::sort(premises.begin() + first, premises.end(), [&](FactId left, FactId right) {
    return std::pair(facts[left].node, left) < std::pair(facts[right].node, right);
  });
  proposals.emplace(cost,
                    facts.add({node, exits, cost, first, static_cast<uint32_t>(from.size())}));
}

void Saturation::accept(FactId id) {
  Fact fact = facts[id];
  bool isFirst = minimal[fact.node].empty();
  llvm::erase_if(minimal[fact.node],
                 [&](FactId known) { return graph.sets.isSubset(fact.exits, facts[known].exits); });
  minimal[fact.node].push_back(id);

  graph.forEachUser(fact.node, [&](NodeId user, uint32_t cost) {
    if (user == graph.bottom()) {
      updateBottom(id);
    } else if (graph[user].kind == Kind::Call && graph[fact.node].kind == Kind::State) {
      deriveCall(user, id, FactId());
    } else if (graph[user].kind == Kind::Call) {
      NodeId exit = graph.nodeOf(graph[fact.node].state);
      for (FactId entry : minimal[graph.entryOf(user)])
        if (graph.sets.contains(facts[entry].exits, exit))
          deriveCall(user, entry, id);
    } else if (graph[user].owner == attacker) {
      propose(user, fact.exits, llvm::SaturatingAdd<uint64_t>(fact.cost, cost), id);
    } else if ((safeEdges[user] -= isFirst) == 0) {
      combine(user, graph.edges(user), id, FactId());
    }
  });
}

void Saturation::deriveCall(NodeId call, FactId entry, FactId fresh) {
  llvm::SmallVector<NodeId> returns;
  for (NodeId exit : graph.sets[facts[entry].exits]) {
    returns.push_back(graph.returnOf(exit, graph[call].symbol));
    if (minimal[returns.back()].empty())
      return;
  }
  combine(call, returns, fresh, entry);
}

/// Proposes the minimal unions of one fact for each operand, with `fresh` for its own node. A call
/// passes the fact about its entry.
void Saturation::combine(NodeId node, llvm::ArrayRef<NodeId> operands, FactId fresh, FactId entry) {
  ExitSets &sets = graph.sets;
  ExitSetId own = graph[node].isExit ? sets.intern({node}) : ExitSets::empty;
  llvm::SmallVector<Selection, 8> selections{
      {fresh ? sets.unite(own, facts[fresh].exits) : own, FactId(), 0}};
  llvm::SmallVector<uint32_t> current{0};
  llvm::SmallVector<uint32_t> next;
  for (NodeId operand : operands) {
    bool isFresh = fresh && facts[fresh].node == operand;
    for (uint32_t previous : current)
      for (FactId fact : isFresh ? llvm::ArrayRef(fresh) : llvm::ArrayRef(minimal[operand])) {
        ExitSetId exits = sets.unite(selections[previous].exits, facts[fact].exits);
        if (!budget.spend(1 + next.size() / setComparisonsPerStep))
          return;
        if (isImplied(node, exits) || llvm::any_of(next, [&](uint32_t other) {
              return sets.isSubset(selections[other].exits, exits);
            }))
          continue;
        llvm::erase_if(
            next, [&](uint32_t other) { return sets.isSubset(exits, selections[other].exits); });
        next.push_back(selections.size());
        selections.push_back({exits, fact, previous});
      }
    current = std::exchange(next, {});
  }

  for (uint32_t last : current) {
    llvm::SmallVector<FactId> from;
    uint64_t cost = 0;
    for (uint32_t at = last; at != 0; at = selections[at].previous) {
      from.push_back(selections[at].last);
      cost = std::max(cost, facts[from.back()].cost);
    }
    if (entry)
      from.push_back(entry);
    propose(node, selections[last].exits,
            llvm::SaturatingAdd<uint64_t>(cost, entry ? facts[entry].cost : 1), from);
  }
}

/// Returns whether the fact wins a new exit on the empty stack.
bool Saturation::winAtBottom(FactId fact) {
  if (!graph.sets.isSubset(facts[fact].exits, wonAtBottom))
    return false;
  const FrameGraph::Node &node = graph[facts[fact].node];
  if (node.kind == Kind::State) {
    initialFact = fact;
    return false;
  }
  NodeId exit = graph.nodeOf(node.state);
  if (!bottomFacts.try_emplace(exit, fact).second)
    return false;
  wonAtBottom = graph.sets.unite(wonAtBottom, graph.sets.intern({exit}));
  return true;
}

void Saturation::updateBottom(FactId fact) {
  for (bool grew = winAtBottom(fact); grew && budget.spend();) {
    grew = false;
    for (NodeId exit : graph.sets[graph[graph.bottom()].calleeExits])
      if (!bottomFacts.contains(exit))
        for (FactId known : minimal[graph.returnOf(exit, SymbolId())])
          grew |= winAtBottom(known);
    for (FactId known : llvm::reverse(minimal[graph.entryOf(graph.bottom())]))
      winAtBottom(known);
  }
}

FactId Saturation::premiseAt(FactId fact, NodeId node) const {
  auto from = llvm::ArrayRef(premises).slice(facts[fact].firstPremise, facts[fact].premiseCount);
  const FactId *found =
      llvm::partition_point(from, [&](FactId premise) { return facts[premise].node < node; });
  return found != from.end() && facts[*found].node == node ? *found : FactId();
}

bool Saturation::defends(NodeId node, ExitSetId goodExits) const {
  return llvm::all_of(
      minimal[node], [&](FactId fact) { return graph.sets.overlap(facts[fact].exits, goodExits); });
}

} // namespace caretaker
