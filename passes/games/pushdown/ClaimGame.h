#pragma once

#include "games/parity/ParityGame.h"
#include "games/pushdown/FrameGraph.h"

namespace caretaker {

/// The finite game of Löding, Madhusudan and Serre (2004, Theorem 3), with only the claims that
/// turn out to matter. A vertex is a node and a claim: the exits of its frame that are good for
/// Eve.
///
/// Each call has a list of offered claims. If Eve must pick one, and Adam then enters the callee or
/// skips to a return inside the claim, a win of hers is real. If Adam must pick one, and Eve enters
/// or skips to a return outside it, a win of his is real. Where neither wins, each one's refutation
/// names a new claim to offer. A depth-first search does this one component at a time.
class ClaimGame {
public:
  /// The claim of the frame on the empty stack, whose pops are ordinary moves.
  static constexpr ExitSetId bottomClaim{};

  /// If it `generalizes`, a callee's win counts for every claim with the exits that the winning
  /// strategy takes. That saves most claims, but leaves the strategy no room to take other exits.
  ClaimGame(FrameGraph &graph, Condition condition, bool generalizes, Budget &budget);

  /// The vertex, made if it is new. The claim is cut down to the exits that the node can reach.
  Vertex vertexAt(NodeId node, ExitSetId claim);
  /// Finds the winner of a vertex, and of as many others as that takes.
  llvm::Error decide(Vertex vertex);

  NodeId nodeOf(Vertex vertex) const { return vertices[vertex].node; }
  ExitSetId claimOf(Vertex vertex) const { return vertices[vertex].claim; }
  bool isCall(Vertex vertex) const { return vertices[vertex].offers != noOffers; }
  Player ownerOf(Vertex vertex) const { return vertices[vertex].owner; }
  Priority priorityOf(Vertex vertex) const;
  /// The priority of entering a callee for good.
  Priority entryPriority() const;

  /// Of a call, its returns, in the order of the callee's exits. Of any other, one for each edge of
  /// its node, and last, for an exit, `popOf`. Valid until the next vertex is made.
  llvm::ArrayRef<Vertex> successors(Vertex vertex);
  /// Where an exit's pop leads: a return on the empty stack, and otherwise a verdict on the claim.
  Vertex popOf(Vertex exit);
  /// The callee's first vertex for each offered claim.
  llvm::ArrayRef<Vertex> offers(Vertex call) const { return offerLists[vertices[call].offers]; }
  Vertex entryWith(Vertex call, ExitSetId claim);
  /// The callee's exits whose returns pass a test.
  ExitSetId claimWhere(Vertex call, llvm::function_ref<bool(Vertex)> isGood);
  /// The returns to which the claimer's opponent may skip, instead of entering at `entry`.
  llvm::SmallVector<Vertex> skips(Vertex call, Vertex entry, Player claimer);

  bool isWonBy(Vertex vertex, Player player) const { return vertices[vertex].winner == player; }
  /// The winner's move: a successor, or for a call, the callee's first vertex.
  Vertex choiceOf(Vertex vertex) const { return vertices[vertex].choice; }

  FrameGraph &graph;

private:
  static constexpr uint32_t noOffers = UINT32_MAX;
  static constexpr uint32_t notYet = UINT32_MAX;
  /// The first two vertices are dead ends that stand for a win.
  static constexpr Vertex victoryOf(Player player) { return static_cast<Vertex>(player); }

  struct Entry {
    NodeId node;
    ExitSetId claim;
    Player owner = Player::Eve;
    std::optional<Player> winner;
    Vertex choice = noVertex;
    /// Once it is won, the exits that must be good for the winner.
    ExitSetId needed = ExitSets::empty;
    uint32_t firstEdge = notYet;
    uint32_t offers = noOffers;
    /// While it is on the search's stack, the lowest position there that it is known to reach.
    uint32_t low = notYet;
  };

  struct Visit {
    Vertex vertex;
    uint32_t position;
    uint32_t next = 0;
    bool hasOffered = false;
  };

  class Restriction;

  void win(Vertex vertex, Player winner, Vertex choice);
  ExitSetId goodExits(NodeId node, ExitSetId claim, Player player);
  ExitSetId findNeededExits(Vertex vertex);
  void recordWins(llvm::ArrayRef<Vertex> won);
  Vertex findDecidedEntry(NodeId entry, ExitSetId good, Player winner);
  void offer(Vertex call, ExitSetId claim);
  void settleCall(Vertex call);
  Vertex nextSuccessor(Visit &visit);
  llvm::Error leave(const Visit &visit);
  llvm::Error solveComponent(std::vector<Vertex> members);

  Condition condition;
  bool generalizes;
  Budget &budget;
  /// No less than any state's priority, so it decides no cycle.
  Priority neutral = 0;
  std::vector<Entry> vertices;
  std::vector<Vertex> edges;
  std::vector<llvm::SmallVector<Vertex, 2>> offerLists;
  /// Most nodes have one vertex, which is found without hashing.
  IdVector<NodeId, Vertex> firstVertices;
  llvm::DenseMap<std::pair<NodeId, ExitSetId>, Vertex> laterVertices;
  /// By winner and entry, an antichain: the won vertices that need the fewest exits.
  llvm::DenseMap<NodeId, llvm::SmallVector<Vertex, 2>> decidedEntries[2];
  std::vector<Vertex> stack;
};

} // namespace caretaker
