#pragma once

#include "abstract/data/Facts.h"
#include "support/Budget.h"

#include <vector>

namespace caretaker {

/// Decides conjunctions of facts exactly, with a limit of its own on each.
class Solver {
public:
  enum class Answer : uint8_t { Satisfiable, Contradictory, Undecided };

  virtual ~Solver() = default;
  /// For Contradictory, `core`, if given, gets the indices of facts that suffice for that.
  virtual Answer check(const Terms &terms, llvm::ArrayRef<Fact> facts, Budget &budget,
                       std::vector<size_t> *core = nullptr) = 0;
};

} // namespace caretaker
