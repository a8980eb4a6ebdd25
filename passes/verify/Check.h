#pragma once

#include "model/Model.h"
#include "spec/Spec.h"
#include "support/Budget.h"
#include "support/Parallel.h"
#include "verify/Log.h"
#include "verify/Verdict.h"

namespace caretaker {

struct CheckOptions {
  /// Overrides the spec's entries.
  std::vector<std::string> entries;
  /// The steps that one instance of one rule may take.
  uint64_t budget = Budget::defaultSteps;
  /// If null, the caller's thread does all the work.
  Workers *workers = nullptr;
  /// The program is one file of several: report only what no other file could excuse.
  bool isPartial = false;
  /// Where long searches are kept between runs; empty for nowhere.
  std::string cacheFolder;
  /// Keeps the searches of a build's programs apart there.
  std::string programName;
  /// Gets a line for each run examined, from any thread. May be empty.
  Log log;
};

/// Decides each of the spec's rules, in order. Fails only on bad input, such as a missing entry.
llvm::Expected<std::vector<RuleResult>> checkProgram(const Program &program, const Spec &spec,
                                                     const CheckOptions &options);

/// Makes `into` the result of its rule on both its own program and that of `other`.
void mergeResult(RuleResult &into, RuleResult other);

} // namespace caretaker
