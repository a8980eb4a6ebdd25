#include "games/parity/ParityGame.h"
#include "support/Components.h"

#include <llvm/ADT/STLExtras.h>

namespace caretaker {
namespace {

/// The edges left once each winner keeps to its choices.
llvm::ArrayRef<Vertex> playedEdges(const ParityGame &game, const ParitySolution &solution,
                                   Vertex vertex) {
  return game.owners[vertex] == solution.winners[vertex] ? llvm::ArrayRef(solution.choices[vertex])
                                                         : game.successors(vertex);
}

bool staysInRegion(const ParityGame &game, const ParitySolution &solution, Vertex vertex) {
  return llvm::all_of(playedEdges(game, solution, vertex), [&](Vertex to) {
    return to < game.size() && solution.winners[to] == solution.winners[vertex];
  });
}

} // namespace

Vertex findFlaw(const ParityGame &game, const ParitySolution &solution) {
  for (Vertex vertex = 0; vertex < game.size(); ++vertex)
    if (!staysInRegion(game, solution, vertex) ||
        (game.owners[vertex] == solution.winners[vertex] &&
         !llvm::is_contained(game.successors(vertex), solution.choices[vertex])))
      return vertex;

  // In each component the least priority must favour the winner. Cycles through the priorities
  // below the least bad one are then won, and the rest of the component is examined again.
  std::vector<bool> isSuspect(game.size(), true);
  for (bool anySuspect = true; anySuspect;) {
    Components components = findComponents(game.size(), [&](Vertex vertex) {
      return isSuspect[vertex] ? playedEdges(game, solution, vertex) : llvm::ArrayRef<Vertex>();
    });
    std::vector<uint64_t> least(components.isCyclic.size(), UINT64_MAX);
    std::vector<uint64_t> leastBad = least;
    for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
      uint32_t component = components.componentOf[vertex];
      uint64_t priority = game.priorities[vertex];
      least[component] = std::min(least[component], priority);
      if (favouredBy(priority) != solution.winners[vertex])
        leastBad[component] = std::min(leastBad[component], priority);
    }
    anySuspect = false;
    for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
      uint32_t component = components.componentOf[vertex];
      isSuspect[vertex] =
          components.isCyclic[component] && game.priorities[vertex] >= leastBad[component];
      if (isSuspect[vertex] && game.priorities[vertex] == least[component])
        return vertex;
      anySuspect |= isSuspect[vertex];
    }
  }
  return noVertex;
}

} // namespace caretaker
