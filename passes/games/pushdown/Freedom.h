#pragma once

#include "games/pushdown/ClaimGame.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {

/// A permissive strategy of Eve in a claim game.
struct Freedom {
  /// The edges that she may take from her own vertices.
  llvm::DenseSet<std::pair<Vertex, Vertex>> edges;
  /// For each call, the callee's first vertex, with as large a claim as keeps the game won.
  llvm::DenseMap<Vertex, Vertex> entries;
};

/// Widens Eve's strategy from a vertex that she has won, as `SolveOptions::permissive` describes.
llvm::Expected<Freedom> findFreedom(ClaimGame &claims, Vertex start, Budget &budget);

} // namespace caretaker
