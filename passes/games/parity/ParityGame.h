#pragma once

#include "games/Player.h"
#include "support/Budget.h"

#include <llvm/ADT/ArrayRef.h>

#include <vector>

namespace caretaker {

/// An index into a parity game's flat arrays.
using Vertex = uint32_t;
constexpr Vertex noVertex = UINT32_MAX;

/// A parity game on a finite graph. Eve wins a play if the least priority that recurs is even, and
/// a player without a move loses.
struct ParityGame {
  std::vector<uint32_t> priorities;
  std::vector<Player> owners;
  /// The successors of v are `targets[firstEdge[v]]` up to `targets[firstEdge[v + 1]]`.
  std::vector<uint32_t> firstEdge{0};
  std::vector<Vertex> targets;

  Vertex size() const { return static_cast<Vertex>(owners.size()); }
  llvm::ArrayRef<Vertex> successors(Vertex vertex) const {
    return {targets.data() + firstEdge[vertex], targets.data() + firstEdge[vertex + 1]};
  }

  /// Adds the next vertex. Its successors may be added later.
  Vertex add(Player owner, uint32_t priority, llvm::ArrayRef<Vertex> successors) {
    owners.push_back(owner);
    priorities.push_back(priority);
    targets.insert(targets.end(), successors.begin(), successors.end());
    firstEdge.push_back(static_cast<uint32_t>(targets.size()));
    return size() - 1;
  }
};

struct ParitySolution {
  std::vector<Player> winners;
  /// A winning positional strategy: the successor to take where the owner wins, else `noVertex`.
  std::vector<Vertex> choices;
};

/// Solves every vertex, by components and tangle learning (van Dijk 2018).
llvm::Expected<ParitySolution> solveParity(const ParityGame &game, Budget &budget);

/// Returns a vertex at which the solution is wrong, or `noVertex` if both players' strategies win
/// their regions. Shares no code with the solver.
Vertex findFlaw(const ParityGame &game, const ParitySolution &solution);

} // namespace caretaker
