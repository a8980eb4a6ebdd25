#pragma once

#include "abstract/ProgramIndex.h"

#include <llvm/ADT/DenseSet.h>

#include <set>

namespace caretaker {

/// Bytes of a global whose initial value the arena knows when `main` starts.
struct InitialCell {
  GlobalId global;
  int64_t offset = 0;
  uint32_t size = 0;
  uint8_t width = 0;
  RegionId region;
  friend auto operator<=>(const InitialCell &, const InitialCell &) = default;
};

/// How much data an arena follows. Any precision is sound; a greater one has fewer spurious runs.
struct Precision {
  /// The instructions whose values are kept. A branch is decided by its condition if that is kept.
  std::set<Site> tracked;
  /// Functions to enter although no watched word needs it.
  std::set<FunctionId> entered;
  std::set<InitialCell> initialCells;
  /// For each function, how hard to try: each level allows four times as many values in a loop,
  /// and from level 1 on branches ask the solver.
  llvm::DenseMap<FunctionId, unsigned> levels;

  /// How many firings of each schedule bring their true letters. Later ones may bring any.
  uint32_t horizon = 0;

  /// Tracks the instruction and all that it is computed from in its function. Returns whether
  /// that adds anything.
  bool track(const ProgramIndex &index, Site site);
  bool track(const ProgramIndex &index, FunctionId function, Operand operand);
  /// Tracks a result and the branches of its function that test it.
  void trackTests(const ProgramIndex &index, Site site);
};

} // namespace caretaker
