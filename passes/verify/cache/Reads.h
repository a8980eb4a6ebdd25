#pragma once

#include "abstract/ProgramIndex.h"

namespace caretaker {

/// What a search has learnt of a program. A search that would learn the same ends the same.
struct Reads {
  /// A region is known by an instruction that accesses it.
  struct Region {
    Site site;
    bool isSource = false;
  };
  /// Regions are given by their places in `regions`.
  struct Effect {
    FunctionId function;
    uint32_t region = 0;
    /// It was asked of the function's instructions, rather than of a whole call.
    bool isOfInstructions = false;
  };
  struct Bytes {
    GlobalId global;
    int64_t offset = 0;
    uint32_t size = 0;
  };

  /// The functions whose instructions it looked at.
  std::vector<FunctionId> bodies;
  std::vector<Region> regions;
  std::vector<Effect> effects;
  std::vector<std::pair<uint32_t, uint32_t>> overlaps;
  /// Those of which it asked whether they ever change.
  std::vector<Bytes> constants;
};

/// Calls `search` with a stand-in for `index` that takes notes.
Reads recordReads(const ProgramIndex &index, llvm::function_ref<void(const ProgramIndex &)> search);

} // namespace caretaker
