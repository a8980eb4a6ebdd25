#pragma once

#include "automata/Search.h"
#include "support/PairMap.h"

#include <queue>

namespace caretaker {

/// The exploration behind Search.h: Dijkstra's algorithm over pairs of a frame and a state. A frame
/// is known by the state that its push leads to, so all its callers share its summaries.
class Summaries {
public:
  using NodeId = Id<struct NodeTag>;
  using MovePredicate = llvm::function_ref<bool(const Move &)>;

  /// One move, or a finished call. Moves are kept as positions in the system's answers.
  struct Step {
    NodeId from;
    uint32_t move = 0;
    /// For a finished call, the callee's last node, and the pop taken there.
    NodeId exit;
    uint32_t pop = 0;
  };

  /// A step, as an edge of the graph whose cycles are the system's loops.
  struct Edge {
    Step step;
    StateId target;
    /// Whether the stack is empty at the target.
    bool endsAtBottom = false;
    bool isMarked = false;
    uint64_t cost = 0;
  };

  Summaries(PushdownSystem &system, Budget &budget);

  /// Records edges from now on. A finished call is marked by the moves in it if `looksInside`.
  void recordEdges(MovePredicate isMarked, bool looksInside);

  /// Returns the cheapest node that is still open; none if there is none.
  llvm::Expected<NodeId> settleNext();

  StateId stateOf(NodeId node) const { return nodes[node].state; }
  uint64_t costOf(NodeId node) const { return nodes[node].cost; }
  bool isAtBottom(NodeId node) const { return nodes[node].frame == bottomFrame; }
  /// The first settled node of a state, if any.
  NodeId cheapestNode(StateId state) const;
  size_t stateCount() const { return states.size(); }
  const std::vector<Edge> &edges() const { return recorded; }

  /// The steps of a cheapest run to a settled node.
  std::vector<Step> stepsTo(NodeId node) const;
  /// Spells out finished calls. That can take exponentially many moves, so it is charged first.
  llvm::Expected<Run> expand(llvm::ArrayRef<Step> steps);

  /// Adds without overflow.
  static uint64_t addCosts(uint64_t left, uint64_t right);

private:
  using FrameId = Id<struct FrameTag>;
  using SiteId = Id<struct SiteTag>;
  using ExitId = Id<struct ExitTag>;
  using CallerId = Id<struct CallerTag>;
  using ReturnId = Id<struct ReturnTag>;
  static constexpr FrameId bottomFrame{0};
  /// The `move` of a step that pops the empty stack.
  static constexpr uint32_t popsBottom = UINT32_MAX;

  struct Node {
    /// Counted from the start of the run, through the frame's cheapest caller.
    uint64_t cost = UINT64_MAX;
    Step arrival;
    FrameId frame;
    StateId state;
    /// Whether a marked move lies between the frame's entry and here.
    bool isMarked = false;
    bool isSettled = false;
    bool ownsEdges = false;
  };
  struct StateFacts {
    /// Most states lie in one frame, and need no hashing.
    NodeId firstNode;
    NodeId cheapest;
    FrameId entered;
    bool hasEdges[2] = {false, false};
  };
  // Lists are linked through `next`, so that an empty or short one costs no allocation.
  struct Frame {
    NodeId entry;
    ExitId exits;
    SiteId sites;
  };
  struct Exit {
    NodeId node;
    ExitId next;
  };
  /// The pushes of one symbol into one frame.
  struct Site {
    SymbolId symbol;
    CallerId callers;
    ReturnId returns;
    SiteId next;
  };
  struct Caller {
    NodeId node;
    uint32_t move;
    uint32_t cost;
    bool isMarked;
    CallerId next;
  };
  /// A way from a frame's entry up to and including the pop of a site's symbol.
  struct Return {
    uint64_t cost;
    NodeId exit;
    uint32_t pop;
    StateId target;
    bool isMarked;
    ReturnId next;
  };

  StateFacts &factsOf(StateId state);
  NodeId findNode(FrameId frame, StateId state, bool isMarked) const;
  NodeId relax(FrameId frame, StateId state, bool isMarked, uint64_t cost, Step arrival);
  void follow(Step step, StateId target, uint64_t cost, bool isMarked);
  void expandNode(NodeId node);
  void call(NodeId node, uint32_t position, const Move &push);
  void leave(NodeId exit, SiteId site);
  void resume(const Caller &caller, const Return &way);
  bool marks(const Move &move) const { return isMarkedMove && isMarkedMove(move); }
  bool walkBackwards(llvm::ArrayRef<Step> steps,
                     llvm::function_ref<bool(const Step &, bool isPop)> visit) const;

  PushdownSystem &system;
  Budget &budget;
  MovePredicate isMarkedMove;
  bool marksSummaries = false;

  IdVector<NodeId, Node> nodes;
  IdVector<StateId, StateFacts> states;
  IdVector<FrameId, Frame> frames;
  IdVector<ExitId, Exit> exits;
  IdVector<SiteId, Site> sites;
  IdVector<CallerId, Caller> callers;
  IdVector<ReturnId, Return> returns;
  std::vector<Edge> recorded;

  llvm::DenseMap<std::pair<uint32_t, uint32_t>, NodeId> laterNodes;
  PairMap<SymbolId, SiteId> siteIndex;
  PairMap<SiteId, ReturnId> cheapestReturn;

  using Queued = std::pair<uint64_t, uint32_t>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> open;
  /// Settled, but its moves are not asked for until the search goes on.
  NodeId unexpanded;
};

} // namespace caretaker
