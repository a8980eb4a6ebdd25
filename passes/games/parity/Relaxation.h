#pragma once

#include "games/parity/ParityGame.h"

namespace caretaker {

/// Widens a winning positional strategy of Eve to a set of edges on which every play is still won,
/// and moves her choices towards each vertex's earlier edges.
///
/// An edge before a vertex's first allowed one closes a lost cycle, unless finding that out would
/// have taken most of the budget.
class Relaxation {
public:
  /// `choices` must win from every vertex. The game must outlive this.
  Relaxation(const ParityGame &game, llvm::ArrayRef<Vertex> choices, Budget &budget);

  /// Whether the edge at this position of the vertex's successors is allowed.
  bool allows(Vertex vertex, size_t position) const {
    return isAllowed[game.firstEdge[vertex] + position];
  }
  /// Whether allowed edges lead from `to` back to `from` with an odd least priority. The game must
  /// have a path from `from` to `to` whose inner priorities are no less than theirs.
  bool closesLostCycle(Vertex from, Vertex to);

private:
  std::vector<uint32_t> findTraps() const;
  void choose(Vertex vertex, Vertex choice);
  std::vector<Vertex> switchTogether(std::vector<Vertex> switched, llvm::ArrayRef<Vertex> choices);
  bool switchAlone(Vertex vertex);

  const ParityGame &game;
  Budget &budget;
  /// The searches of `closesLostCycle` stop when the budget is down to this.
  uint64_t reserve;
  std::vector<bool> isAllowed;
  /// Of the whole game: no cycle that leaves a trap is lost.
  std::vector<uint32_t> trapOf;
};

} // namespace caretaker
