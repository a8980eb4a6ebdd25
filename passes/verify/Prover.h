#pragma once

#include "abstract/Precision.h"
#include "abstract/Question.h"
#include "verify/Log.h"
#include "verify/Verdict.h"

namespace caretaker {

/// What came of one instance of a rule.
struct Outcome {
  std::vector<Finding> findings;
  /// Empty if every run has been accounted for.
  std::string doubt;
  std::optional<Finding> candidate;
  /// For a proof that took refinement, the precision that it ended with.
  std::optional<Precision> precision;

  bool isProof() const { return findings.empty() && doubt.empty(); }
};

/// Looks for runs that break the question's first watched rule and keep the others, its
/// assumptions. It refines the arena until each run found is feasible, there is none, or the budget
/// ends. With `isSpoilt` the rule can no longer hold anyway, so it gives up sooner. It starts with
/// what `hint` tracks and enters, which can only change how long it takes and whether it gives up.
Outcome prove(const Question &question, bool isSpoilt, Budget &budget, const Log &log,
              const Precision &hint = Precision());

} // namespace caretaker
