#pragma once

#include "games/parity/ParityGame.h"

namespace caretaker {

/// A list of numbers for each vertex, in one array.
struct VertexLists {
  std::vector<uint32_t> first;
  std::vector<uint32_t> items;

  llvm::ArrayRef<uint32_t> operator[](Vertex vertex) const {
    return {items.data() + first[vertex], items.data() + first[vertex + 1]};
  }
};

/// The winning regions found so far. They are kept closed under attraction, so what is left is a
/// game in which every vertex has a move.
class Regions {
public:
  /// Starts with dead ends and with loops that their owner wins. No owner takes any other loop, so
  /// it is no open edge; else a ring of them would take a pass for each.
  explicit Regions(const ParityGame &game);

  llvm::ArrayRef<Vertex> predecessors(Vertex vertex) const { return sources[vertex]; }
  bool isSolved(Vertex vertex) const { return openEdges[vertex] == 0; }
  /// How many of an unsolved vertex's edges lead to unsolved vertices.
  uint32_t openEdgesOf(Vertex vertex) const { return openEdges[vertex]; }

  /// Records a winner; `choice` counts if the winner owns the vertex. Call `attract` once a whole
  /// dominion is recorded.
  void win(Vertex vertex, Player winner, Vertex choice);
  void attract();

  ParitySolution take() { return std::move(solution); }

private:
  const ParityGame &game;
  VertexLists sources;
  std::vector<uint32_t> openEdges;
  std::vector<Vertex> fresh;
  ParitySolution solution;
};

} // namespace caretaker
