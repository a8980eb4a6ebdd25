#include "games/pushdown/ClaimGame.h"

#include "support/Diagnostic.h"

namespace caretaker {
namespace {

using Kind = FrameGraph::Kind;

/// So many tests of one claim against another take the time of one step.
constexpr size_t comparisonsPerStep = 64;

} // namespace

ClaimGame::ClaimGame(FrameGraph &graph, Condition condition, bool generalizes, Budget &budget)
    : graph(graph), condition(condition), generalizes(generalizes), budget(budget),
      firstVertices(graph.size(), noVertex) {
  for (NodeId node : graph.ids())
    neutral = std::max(neutral, graph[node].priority);
  if (condition != Condition::StairParity)
    neutral = condition == Condition::Unbounded ? 1 : 2;
  for (Player winner : {Player::Eve, Player::Adam})
    vertices.push_back({.owner = opponent(winner), .winner = winner});
}

Priority ClaimGame::priorityOf(Vertex vertex) const {
  NodeId node = nodeOf(vertex);
  bool counts = condition == Condition::StairParity && node && graph[node].kind == Kind::State;
  return counts ? graph[node].priority : neutral;
}

Priority ClaimGame::entryPriority() const {
  return condition == Condition::StairParity ? neutral : neutral - 1;
}

Vertex ClaimGame::vertexAt(NodeId node, ExitSetId claim) {
  if (claim != bottomClaim || graph[node].exits == ExitSets::empty)
    claim = graph.sets.intersect(claim, graph[node].exits);
  Vertex *vertex = &firstVertices[node];
  if (*vertex != noVertex && claimOf(*vertex) != claim)
    vertex = &laterVertices.try_emplace({node, claim}, noVertex).first->second;
  if (*vertex == noVertex) {
    budget.spend();
    *vertex = vertices.size();
    vertices.push_back({node, claim, graph[node].owner});
    if (graph[node].kind == Kind::Call) {
      vertices.back().offers = offerLists.size();
      offerLists.emplace_back();
    }
  }
  return *vertex;
}

Vertex ClaimGame::popOf(Vertex exit) {
  NodeId node = nodeOf(exit);
  if (claimOf(exit) == bottomClaim)
    return vertexAt(graph.returnOf(node, SymbolId()), bottomClaim);
  return victoryOf(graph.sets.contains(claimOf(exit), node) ? Player::Eve : Player::Adam);
}

llvm::ArrayRef<Vertex> ClaimGame::successors(Vertex vertex) {
  if (!nodeOf(vertex))
    return {};
  const FrameGraph::Node &node = graph[nodeOf(vertex)];
  llvm::ArrayRef<NodeId> targets =
      isCall(vertex) ? graph.sets[node.calleeExits] : graph.edges(nodeOf(vertex));
  if (vertices[vertex].firstEdge == notYet) {
    budget.spend(targets.size() / 4);
    vertices[vertex].firstEdge = edges.size();
    for (NodeId target : targets)
      edges.push_back(
          vertexAt(isCall(vertex) ? graph.returnOf(target, node.symbol) : target, claimOf(vertex)));
    if (node.isExit)
      edges.push_back(popOf(vertex));
  }
  return llvm::ArrayRef(edges).slice(vertices[vertex].firstEdge, targets.size() + node.isExit);
}

Vertex ClaimGame::entryWith(Vertex call, ExitSetId claim) {
  return vertexAt(graph.entryOf(nodeOf(call)), claim);
}

ExitSetId ClaimGame::claimWhere(Vertex call, llvm::function_ref<bool(Vertex)> isGood) {
  llvm::ArrayRef<Vertex> returns = successors(call);
  return graph.sets.filter(graph[nodeOf(call)].calleeExits,
                           [&](size_t position, NodeId) { return isGood(returns[position]); });
}

ExitSetId ClaimGame::goodExits(NodeId node, ExitSetId claim, Player player) {
  if (player == Player::Eve)
    return claim;
  return graph.sets.filter(graph[node].exits,
                           [&](size_t, NodeId exit) { return !graph.sets.contains(claim, exit); });
}

llvm::SmallVector<Vertex> ClaimGame::skips(Vertex call, Vertex entry, Player claimer) {
  ExitSetId good = isWonBy(entry, claimer) ? vertices[entry].needed
                                           : goodExits(nodeOf(entry), claimOf(entry), claimer);
  llvm::SmallVector<Vertex> returns;
  for (auto [exit, to] : llvm::zip(graph.sets[graph[nodeOf(call)].calleeExits], successors(call)))
    if (graph.sets.contains(good, exit))
      returns.push_back(to);
  return returns;
}

void ClaimGame::win(Vertex vertex, Player winner, Vertex choice) {
  vertices[vertex].winner = winner;
  vertices[vertex].choice = choice;
  recordWins(vertex);
}

/// From what is known of the vertices to which the winner's strategy lets a play go on.
ExitSetId ClaimGame::findNeededExits(Vertex vertex) {
  Player winner = *vertices[vertex].winner;
  llvm::SmallVector<Vertex> next{choiceOf(vertex)};
  if (isCall(vertex))
    next = skips(vertex, choiceOf(vertex), winner);
  else if (ownerOf(vertex) != winner)
    next = llvm::SmallVector<Vertex>(successors(vertex));
  ExitSetId needed = ExitSets::empty;
  for (Vertex to : next)
    needed = graph.sets.unite(needed, to == victoryOf(winner) ? graph.sets.intern({nodeOf(vertex)})
                                                              : vertices[to].needed);
  return needed;
}

/// Takes vertices that were won together, in the order of the search.
void ClaimGame::recordWins(llvm::ArrayRef<Vertex> won) {
  for (bool grew = generalizes; grew && budget.spend(won.size() / 8);) {
    grew = false;
    for (Vertex vertex : llvm::reverse(won)) {
      ExitSetId needed = findNeededExits(vertex);
      grew |= std::exchange(vertices[vertex].needed, needed) != needed && won.size() > 1;
    }
  }
  for (Vertex vertex : won) {
    NodeId node = nodeOf(vertex);
    Player winner = *vertices[vertex].winner;
    if (!graph[node].isEntry || claimOf(vertex) == bottomClaim)
      continue;
    ExitSetId &needed = vertices[vertex].needed;
    if (!generalizes)
      needed = goodExits(node, claimOf(vertex), winner);
    if (findDecidedEntry(node, needed, winner) != noVertex)
      continue;
    llvm::SmallVector<Vertex, 2> &antichain = decidedEntries[victoryOf(winner)][node];
    llvm::erase_if(antichain, [&](Vertex known) {
      return graph.sets.isSubset(needed, vertices[known].needed);
    });
    antichain.push_back(vertex);
  }
}

/// A vertex of the entry that the player has won with only these good exits, or `noVertex`.
Vertex ClaimGame::findDecidedEntry(NodeId entry, ExitSetId good, Player winner) {
  auto antichain = decidedEntries[victoryOf(winner)].find(entry);
  if (antichain == decidedEntries[victoryOf(winner)].end())
    return noVertex;
  budget.spend(antichain->second.size() / comparisonsPerStep);
  for (Vertex known : antichain->second)
    if (graph.sets.isSubset(vertices[known].needed, good))
      return known;
  return noVertex;
}

/// Offers the claim, or a decided one that does its job.
void ClaimGame::offer(Vertex call, ExitSetId claim) {
  NodeId node = graph.entryOf(nodeOf(call));
  Vertex entry = noVertex;
  for (Player winner : {Player::Eve, Player::Adam})
    if (entry == noVertex)
      entry = findDecidedEntry(node, goodExits(node, claim, winner), winner);
  if (entry == noVertex)
    entry = vertexAt(node, claim);
  if (!llvm::is_contained(offers(call), entry))
    offerLists[vertices[call].offers].push_back(entry);
}

/// Decides a call if the returns that a player has won are enough for that player.
void ClaimGame::settleCall(Vertex call) {
  for (Player winner : {Player::Eve, Player::Adam}) {
    ExitSetId good = claimWhere(call, [&](Vertex to) { return isWonBy(to, winner); });
    Vertex entry = findDecidedEntry(graph.entryOf(nodeOf(call)), good, winner);
    if (entry != noVertex)
      return win(call, winner, entry);
  }
}

/// The successor that the visit has come to, or `noVertex`. A call's returns come before its
/// offers, so that the first claim can leave out the returns that are known to be lost.
Vertex ClaimGame::nextSuccessor(Visit &visit) {
  Vertex vertex = visit.vertex;
  if (vertices[vertex].winner)
    return noVertex;
  llvm::ArrayRef<Vertex> all = successors(vertex);
  if (visit.next < all.size())
    return all[visit.next];
  if (!isCall(vertex))
    return noVertex;
  if (!std::exchange(visit.hasOffered, true)) {
    settleCall(vertex);
    if (vertices[vertex].winner)
      return noVertex;
    offer(vertex, claimWhere(vertex, [&](Vertex to) { return !isWonBy(to, Player::Adam); }));
  }
  size_t position = visit.next - all.size();
  return position < offers(vertex).size() ? offers(vertex)[position] : noVertex;
}

llvm::Error ClaimGame::decide(Vertex goal) {
  std::vector<Visit> path;
  auto enter = [&](Vertex vertex) {
    vertices[vertex].low = stack.size();
    path.push_back({vertex, vertices[vertex].low});
    stack.push_back(vertex);
    if (isCall(vertex))
      settleCall(vertex);
  };
  while (!path.empty() || !vertices[goal].winner) {
    if (budget.exhausted())
      return budget.error("solving the game");
    if (path.empty())
      enter(goal);
    Visit &visit = path.back();
    Vertex vertex = visit.vertex;
    Vertex next = nextSuccessor(visit);
    if (next == noVertex) {
      CARETAKER_TRY(leave(visit));
      path.pop_back();
    } else if (!vertices[next].winner && vertices[next].low == notYet) {
      // Also after its component has been given new claims: it is then searched afresh.
      enter(next);
    } else {
      ++visit.next;
      vertices[vertex].low = std::min(vertices[vertex].low, vertices[next].low);
      if (!isCall(vertex) && isWonBy(next, ownerOf(vertex)))
        win(vertex, ownerOf(vertex), next);
    }
  }
  return llvm::Error::success();
}

llvm::Error ClaimGame::leave(const Visit &visit) {
  Vertex vertex = visit.vertex;
  Player other = opponent(ownerOf(vertex));
  if (!vertices[vertex].winner) {
    if (isCall(vertex))
      settleCall(vertex);
    else if (llvm::all_of(successors(vertex), [&](Vertex to) { return isWonBy(to, other); }))
      win(vertex, other, noVertex);
  }
  if (vertices[vertex].low < visit.position)
    return llvm::Error::success();
  std::vector<Vertex> members;
  for (Vertex member : llvm::drop_begin(stack, visit.position)) {
    vertices[member].low = notYet;
    if (!vertices[member].winner)
      members.push_back(member);
  }
  stack.resize(visit.position);
  return members.empty() ? llvm::Error::success() : solveComponent(std::move(members));
}

} // namespace caretaker
