#pragma once

#include "games/parity/ParityGame.h"
#include "support/SourceText.h"

namespace caretaker {

/// A game in PGSolver's format, with its priorities turned round so that the least decides.
struct PgFile {
  ParityGame game;
  /// The file's number of each vertex, ascending. Empty if they are 0, 1, 2, ...
  std::vector<uint32_t> numbers;
  /// The vertex after `start`, or else the one with the least number.
  Vertex start = 0;

  uint32_t numberOf(Vertex vertex) const { return numbers.empty() ? vertex : numbers[vertex]; }
  /// `noVertex` if there is none.
  Vertex vertexOf(uint32_t number) const;
};

llvm::Expected<PgFile> parsePgFile(const SourceText &source);

std::string printPgSolution(const PgFile &file, const ParitySolution &solution);
/// Reads a solution, which must name a winner for every vertex.
llvm::Expected<ParitySolution> parsePgSolution(const PgFile &file, const SourceText &source);

} // namespace caretaker
