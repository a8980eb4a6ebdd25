#include "games/pushdown/FrameGraph.h"

#include <deque>

namespace caretaker {

class FrameGraph::Builder {
public:
  Builder(FrameGraph &graph, Arena &arena, Condition condition, Budget &budget)
      : graph(graph), nodes(graph.nodes), arena(arena), condition(condition), budget(budget) {}

  void build() {
    graph.root = callNode(arena.initial(), SymbolId());
    for (size_t expanded = 0; budget.spend();) {
      if (expanded < nodes.size())
        expand(NodeId(expanded++));
      else if (!grown.empty())
        spreadExits();
      else
        break;
    }
  }

private:
  NodeId add(Node node) {
    isGrown.add(false);
    return nodes.add(node);
  }

  NodeId stateNode(StateId state) {
    if (state.index() >= graph.stateNodes.size())
      graph.stateNodes.resize(state.index() + 1);
    NodeId &node = graph.stateNodes[state];
    if (!node)
      node = add({.owner = arena.owner(state), .priority = arena.priority(state), .state = state});
    return node;
  }

  NodeId callNode(StateId entry, SymbolId symbol) {
    NodeId &node = graph.calls[{entry, symbol}];
    if (!node)
      node = add({.kind = Kind::Call, .state = entry, .symbol = symbol});
    return node;
  }

  NodeId returnNode(NodeId exit, SymbolId symbol) {
    NodeId &node = graph.returns[{exit, symbol}];
    if (!node)
      node = add({.kind = Kind::Return,
                  .owner = nodes[exit].owner,
                  .state = nodes[exit].state,
                  .symbol = symbol});
    return node;
  }

  bool endsPlay(Priority priority) const {
    return condition == (priority % 2 == 1 ? Condition::Safety : Condition::Reachability);
  }

  void expand(NodeId id) {
    Node node = nodes[id];
    moves.clear();
    if (node.kind == Kind::Call) {
      moves.push_back({.target = node.state, .cost = 0});
    } else if (node.kind == Kind::Return) {
      arena.pops(node.state, node.symbol, moves);
    } else if (endsPlay(node.priority)) {
      nodes[id].owner = opponent(favouredBy(node.priority));
    } else {
      arena.moves(node.state, moves);
      if ((nodes[id].isExit = arena.mayPop(node.state)))
        addExits(id, graph.sets.intern({id}));
    }
    nodes[id].firstEdge = graph.targets.size();
    nodes[id].edgeCount = moves.size();
    for (const Move &move : moves) {
      NodeId target =
          move.kind == MoveKind::Push ? callNode(move.target, move.symbol) : stateNode(move.target);
      nodes[target].isEntry |= node.kind == Kind::Call;
      graph.targets.push_back(target);
      link(id, target, move.cost);
    }
  }

  void link(NodeId user, NodeId used, uint32_t cost) {
    budget.spend();
    graph.uses.push_back({user, cost, nodes[used].firstUse});
    nodes[used].firstUse = graph.uses.size() - 1;
    inform(user, used);
  }

  void inform(NodeId user, NodeId used) {
    if (user == graph.root || (nodes[user].kind == Kind::Call && nodes[used].kind == Kind::State))
      addCalleeExits(user, nodes[used].exits);
    else
      addExits(user, nodes[used].exits);
  }

  void addExits(NodeId node, ExitSetId more) {
    ExitSetId exits = graph.sets.unite(nodes[node].exits, more);
    if (std::exchange(nodes[node].exits, exits) == exits || isGrown[node])
      return;
    isGrown[node] = true;
    grown.push_back(node);
  }

  void addCalleeExits(NodeId call, ExitSetId more) {
    ExitSetId known = nodes[call].calleeExits;
    if ((nodes[call].calleeExits = graph.sets.unite(known, more)) == known)
      return;
    for (NodeId exit : graph.sets[more])
      if (!graph.sets.contains(known, exit))
        link(call, returnNode(exit, nodes[call].symbol), 0);
  }

  void spreadExits() {
    NodeId node = grown.front();
    grown.pop_front();
    isGrown[node] = false;
    graph.forEachUser(node, [&](NodeId user, uint32_t) { inform(user, node); });
  }

  FrameGraph &graph;
  IdVector<NodeId, Node> &nodes;
  Arena &arena;
  Condition condition;
  Budget &budget;
  /// The nodes whose users have not seen all their exits.
  std::deque<NodeId> grown;
  IdVector<NodeId, char> isGrown;
  llvm::SmallVector<Move, 8> moves;
};

FrameGraph::FrameGraph(Arena &arena, Condition condition, Budget &budget) : sets(budget) {
  Builder(*this, arena, condition, budget).build();
}

NodeId FrameGraph::targetOf(const Move &move) const {
  if (move.kind == MoveKind::Push)
    return calls.lookup({move.target, move.symbol});
  return move.target.index() < stateNodes.size() ? stateNodes[move.target] : NodeId();
}

void FrameGraph::forEachUser(NodeId node, llvm::function_ref<void(NodeId, uint32_t)> visit) const {
  for (uint32_t at = nodes[node].firstUse; at != noUse; at = uses[at].next)
    visit(uses[at].user, uses[at].cost);
}

} // namespace caretaker
