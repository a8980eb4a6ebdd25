#pragma once

#include "abstract/data/Facts.h"

#include <vector>

namespace caretaker {

/// Decides conjunctions of facts exactly, within a budget of its own.
class Solver {
public:
  enum class Answer : uint8_t { Satisfiable, Contradictory, Undecided };

  /// About how many steps of a `Budget` an answer has cost.
  static uint64_t stepsOf(Answer answer) { return answer == Answer::Undecided ? 500'000 : 1000; }

  virtual ~Solver() = default;
  /// For Contradictory, `core`, if given, gets the indices of facts that suffice for that.
  virtual Answer check(const Terms &terms, llvm::ArrayRef<Fact> facts,
                       std::vector<size_t> *core = nullptr) = 0;
};

} // namespace caretaker
