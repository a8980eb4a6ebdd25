#pragma once

#include "games/Arena.h"
#include "games/pushdown/ExitSets.h"

namespace caretaker {

/// The reachable part of an arena as one frame sees it: a call is followed by the returns that its
/// callee can reach. An exit is a state from which a frame may pop. Where that leads is for the
/// caller to say, so a callee's nodes are shared by all its callers.
class FrameGraph {
public:
  enum class Kind : uint8_t {
    /// An arena state. Its edges lead to states and calls.
    State,
    /// A push. Its one edge leads to the callee's first state.
    Call,
    /// An exit with a symbol on top. Its edges lead to the targets of the pops.
    Return,
  };

  struct Node {
    Kind kind = Kind::State;
    Player owner = Player::Eve;
    bool isExit = false;
    /// Whether some call starts here.
    bool isEntry = false;
    Priority priority = 0;
    /// Of a state or a return.
    StateId state;
    /// Of a call or a return.
    SymbolId symbol;
    /// The exits of its own frame that it can reach.
    ExitSetId exits = ExitSets::empty;
    /// Of a call: the exits for which it has returns.
    ExitSetId calleeExits = ExitSets::empty;
    uint32_t firstEdge = 0;
    uint32_t edgeCount = 0;
    uint32_t firstUse = noUse;
  };

  /// Explores until it is done or the budget is exhausted. A state that decides a `Safety` or
  /// `Reachability` play becomes a dead end of the loser.
  FrameGraph(Arena &arena, Condition condition, Budget &budget);

  size_t size() const { return nodes.size(); }
  auto ids() const { return nodes.ids(); }
  const Node &operator[](NodeId node) const { return nodes[node]; }
  llvm::ArrayRef<NodeId> edges(NodeId node) const {
    return llvm::ArrayRef(targets).slice(nodes[node].firstEdge, nodes[node].edgeCount);
  }
  NodeId entryOf(NodeId call) const { return edges(call).front(); }

  /// A call of the initial state without a symbol. Its returns are the pops of the empty stack,
  /// which lead back into the same frame.
  NodeId bottom() const { return root; }
  NodeId nodeOf(StateId state) const { return stateNodes[state]; }
  /// The call of a push, or the target state of another move. None if no play gets there.
  NodeId targetOf(const Move &move) const;
  NodeId returnOf(NodeId exit, SymbolId symbol) const { return returns.lookup({exit, symbol}); }

  /// Visits the nodes with an edge to this one, and the calls that it is a return of, with the cost
  /// of the move. The visitor may add to the graph.
  void forEachUser(NodeId node, llvm::function_ref<void(NodeId, uint32_t)> visit) const;

  ExitSets sets;

private:
  static constexpr uint32_t noUse = UINT32_MAX;
  struct Use {
    NodeId user;
    uint32_t cost;
    uint32_t next;
  };
  class Builder;

  NodeId root;
  IdVector<NodeId, Node> nodes;
  std::vector<NodeId> targets;
  std::vector<Use> uses;
  IdVector<StateId, NodeId> stateNodes;
  llvm::DenseMap<std::pair<StateId, SymbolId>, NodeId> calls;
  llvm::DenseMap<std::pair<NodeId, SymbolId>, NodeId> returns;
};

} // namespace caretaker
