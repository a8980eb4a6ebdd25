#pragma once

#include "higher/nested/NestedArena.h"
#include "support/Budget.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {

using NodeId = Id<struct NodeTag>;
using FrameId = Id<struct FrameTag>;
/// A way for a frame to end: the arena's exit, the least priority seen in the frame, and the claims
/// then in force at higher levels.
using OutcomeId = Id<struct OutcomeTag>;
/// The outcomes that Eve says are good for her, ascending.
using Claim = std::vector<OutcomeId>;

/// The finite game that is left of a nested arena when every level is reduced by claims (Serre
/// 2006, Theorem 28; Löding, Madhusudan, Serre 2004, Theorem 3). At a push a claim is made. Then
/// either the play enters the frame, where a pop ends it and the claim names the winner, or it
/// jumps to one of the frame's outcomes.
///
/// The graph holds only the claims that were offered, at first just the empty one, and only the
/// jumps that were asked for.
class ClaimGraph {
public:
  enum class Kind : uint8_t {
    /// A state under claims. It has one successor for each of the arena's moves, in their order.
    Position,
    /// A push. Its successors are its offers.
    Call,
    /// A push with a claim. Its one successor is the first position of `frame`.
    Offer,
    /// The end of a frame that was skipped. Its one successor is the caller's next position.
    Jump,
    /// A pop with an outcome that is at least as good for Eve as a claimed one.
    Kept,
    /// A pop with any other.
    Broken,
  };

  struct Node {
    Kind kind = Kind::Position;
    Player owner = Player::Eve;
    /// Eve is known to win here, so it gets no more successors.
    bool isSettled = false;
    /// For the game in which each player picks the claims: whether anything that the node reaches
    /// has changed since `markSolved`.
    std::array<bool, 2> isStale{true, true};
    Priority priority = noPriority;
    /// A position's state.
    StateId state;
    /// The frame of an offer or a pop, and the call of an offer or a jump.
    FrameId frame;
    NodeId call;
    /// How a pop ends its frame.
    OutcomeId outcome;
    llvm::SmallVector<NodeId, 2> successors;
    llvm::SmallVector<NodeId, 2> predecessors;
  };

  struct Frame {
    const Claim *claim = nullptr;
    /// Those that can be reached and break the claim.
    std::vector<OutcomeId> outcomes;
    std::vector<NodeId> offers;
  };

  /// Unless `jumpsEverywhere`, each jump waits for `addJump`.
  ClaimGraph(NestedArena &arena, bool jumpsEverywhere, Budget &budget);

  /// Builds all that the offers so far reach. False if the budget ran out. Calls `report` at the
  /// start, and now and then.
  bool explore(llvm::function_ref<void()> report = [] {});
  /// Lets the claim be made at the call. False if it already could.
  bool offer(NodeId call, Claim claim);
  /// The call's offer of that claim, or none.
  NodeId findOffer(NodeId call, const Claim &claim) const;
  /// Goes on after the call with an outcome of one of its frames. False if that is nothing new.
  bool addJump(NodeId call, OutcomeId outcome);
  void markSolved(NodeId node, Player claimant) {
    nodes[node].isStale[static_cast<size_t>(claimant)] = false;
  }
  void settle(NodeId node) { nodes[node].isSettled = true; }

  NodeId root() const { return rootNode; }
  size_t size() const { return nodes.size(); }
  const Node &operator[](NodeId node) const { return nodes[node]; }
  const Frame &frameOf(NodeId offer) const { return frames[nodes[offer].frame]; }
  /// The jump to an outcome of one of the call's frames, or none.
  NodeId jump(NodeId call, OutcomeId outcome) const { return jumps.lookup({call, outcome}); }
  /// The arena's push at a call.
  const NestedMove &pushAt(NodeId call) const { return calls.find(call)->second.push; }
  /// A member of the claim than which the outcome is no worse for Eve, or none.
  OutcomeId findCover(const Claim &claim, OutcomeId outcome) const;
  ExitId exitOf(OutcomeId outcome) const { return std::get<ExitId>(outcomes[outcome]); }
  /// The level at which the most claims were made, and their number.
  std::pair<uint32_t, size_t> busiestLevel() const;

private:
  /// At one level, the open frame and the least priority seen in it.
  using Open = std::pair<FrameId, Priority>;
  /// Level J is at index J-1.
  using Context = llvm::SmallVector<Open, 4>;
  using ContextId = Id<struct ContextTag>;
  using ClaimId = Id<struct ClaimTag>;
  struct Call {
    NestedMove push;
    ContextId context;
  };

  NodeId addNode(Kind kind);
  void addEdge(NodeId source, NodeId target);
  /// Makes the nodes stale, and all that reach them.
  void touch(llvm::ArrayRef<NodeId> changed);
  /// `context` has yet to see the state's priority.
  NodeId position(StateId state, Context context);
  NodeId call(const NestedMove &push, ContextId context);
  NodeId pop(const NestedMove &pop, ContextId context);
  void expand(NodeId node, ContextId context);
  /// Whether all that keeps the second frame's claim keeps the first's.
  bool isAsEasy(FrameId first, FrameId second) const;
  ContextId above(uint32_t level, Context context);
  void see(Priority priority, uint32_t upToLevel, Context &context) const;

  NestedArena &arena;
  bool jumpsEverywhere;
  Budget &budget;
  NodeId rootNode;
  IdVector<NodeId, Node> nodes;
  IdVector<FrameId, Frame> frames;
  Interner<ContextId, Context> contexts;
  Interner<ClaimId, Claim> claims;
  Interner<OutcomeId, std::tuple<ExitId, Priority, ContextId>> outcomes;
  llvm::DenseMap<std::pair<StateId, ContextId>, NodeId> positions;
  llvm::DenseMap<std::tuple<uint32_t, StateId, SymbolId, ContextId>, NodeId> callNodes;
  llvm::DenseMap<NodeId, Call> calls;
  llvm::DenseMap<std::tuple<uint32_t, StateId, ContextId, ClaimId>, FrameId> frameIds;
  llvm::DenseMap<std::pair<FrameId, OutcomeId>, NodeId> pops;
  llvm::DenseMap<std::pair<NodeId, OutcomeId>, NodeId> jumps;
  std::vector<std::pair<NodeId, ContextId>> unexpanded;
  std::vector<size_t> framesAtLevel;
  mutable llvm::DenseMap<std::pair<const Claim *, const Claim *>, bool> comparisons;
};

} // namespace caretaker
