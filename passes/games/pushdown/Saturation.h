#pragma once

#include "games/pushdown/FrameGraph.h"

#include <queue>

namespace caretaker {

using FactId = Id<struct FactTag>;

/// Solves the game that the attacker wins only by leaving the defender without a move (Cachat
/// 2002). It derives facts, cheapest first, and keeps for each node those with minimal sets of
/// exits.
class Saturation {
public:
  /// From `node` the attacker can force a win, or a pop from one of `exits`.
  struct Fact {
    NodeId node;
    ExitSetId exits;
    /// Of the longest play that the defender can put up.
    uint64_t cost = 0;
    uint32_t firstPremise = 0;
    uint32_t premiseCount = 0;
  };

  /// Runs until the attacker has won, nothing is left to derive, or the budget is exhausted.
  Saturation(FrameGraph &graph, Player attacker, Budget &budget);

  const Fact &operator[](FactId fact) const { return facts[fact]; }
  /// The earlier fact about a successor, entry or return from which this one follows, or none.
  FactId premiseAt(FactId fact, NodeId node) const;

  /// The fact by which the attacker wins from the start; none if the defender wins.
  FactId victory() const { return initialFact; }
  /// The fact about the return of an exit on the empty stack by which the attacker wins, or none.
  FactId victoryAtBottom(NodeId exit) const { return bottomFacts.lookup(exit); }
  /// Whether the defender wins from a node if just these exits are good for the defender. Valid
  /// only without a `victory`.
  bool defends(NodeId node, ExitSetId goodExits) const;

private:
  void propose(NodeId node, ExitSetId exits, uint64_t cost, llvm::ArrayRef<FactId> from);
  bool isImplied(NodeId node, ExitSetId exits) const;
  void accept(FactId fact);
  void deriveCall(NodeId call, FactId entry, FactId fresh);
  void combine(NodeId node, llvm::ArrayRef<NodeId> operands, FactId fresh, FactId entry);
  void updateBottom(FactId fact);
  bool winAtBottom(FactId fact);

  FrameGraph &graph;
  Player attacker;
  Budget &budget;
  IdVector<FactId, Fact> facts;
  /// Each fact's, ascending by node.
  std::vector<FactId> premises;
  IdVector<NodeId, llvm::SmallVector<FactId, 2>> minimal;
  /// Of the defender's nodes: how many edges lead to nodes without a fact.
  IdVector<NodeId, uint32_t> safeEdges;
  using Proposal = std::pair<uint64_t, FactId>;
  std::priority_queue<Proposal, std::vector<Proposal>, std::greater<>> proposals;

  ExitSetId wonAtBottom = ExitSets::empty;
  llvm::DenseMap<NodeId, FactId> bottomFacts;
  FactId initialFact;
};

} // namespace caretaker
