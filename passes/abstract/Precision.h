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
  /// 0 for bytes that are copied rather than loaded.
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
  /// For each function, how hard to try: each level allows four times as many values in a loop.
  llvm::DenseMap<FunctionId, unsigned> levels;
  /// The functions whose branches ask the solver.
  std::set<FunctionId> asksSolver;

  /// How many firings of each schedule bring their true letters. Later ones may bring any.
  uint32_t horizon = 0;

  /// The tests of loops that always end. The arena shows each entry into one as a Branch step.
  std::set<Site> finiteLoops;

  /// What it costs, over its usual cost, to take a branch to a target. Searches then try other ways
  /// before one that has been found closed.
  llvm::DenseMap<std::pair<Site, InstructionId>, uint32_t> tolls;
  /// The sites and targets of steps that cost nothing, so that a search stays near a known run.
  llvm::DenseSet<std::pair<Site, InstructionId>> guide;

  /// Tracks the instruction and all that it is computed from in its function. Returns whether
  /// that adds anything.
  bool track(const ProgramIndex &index, Site site);
  bool track(const ProgramIndex &index, FunctionId function, Operand operand);
  /// Tracks a result and the branches of its function that test it.
  void trackTests(const ProgramIndex &index, Site site);
};

} // namespace caretaker
