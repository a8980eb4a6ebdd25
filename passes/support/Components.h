#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstdint>
#include <vector>

namespace caretaker {

/// The strongly connected components of a graph, numbered so that no edge leads to a higher number.
struct Components {
  std::vector<uint32_t> componentOf;
  /// Whether a component has a cycle: several vertices, or one with an edge to itself.
  std::vector<bool> isCyclic;
  /// All vertices, by ascending component.
  std::vector<uint32_t> order;
};

/// Tarjan's algorithm, without recursion, in linear time. The lists must stay valid throughout.
Components findComponents(size_t vertexCount,
                          llvm::function_ref<llvm::ArrayRef<uint32_t>(uint32_t)> successors);

} // namespace caretaker
