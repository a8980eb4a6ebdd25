#pragma once

#include "controller/Folder.h"
#include "model/Model.h"
#include "spec/Spec.h"
#include "support/Budget.h"
#include "verify/Verdict.h"

namespace caretaker {

struct SynthesisOptions {
  /// Overrides the spec's entries.
  std::vector<std::string> entries;
  /// Only watch the rules, and ignore the `may` lines.
  bool isMonitor = false;
  /// Look at the call graph alone, which is quick on any program but gives more hooks.
  bool usesCallGraph = false;
  /// The steps that one game may take.
  uint64_t budget = Budget::defaultSteps;
  unsigned threads = 1;
};

/// A play in which the program beats one way to control it.
struct Defeat {
  /// The rule that it breaks; for a play that never ends, those of which it breaks one.
  std::vector<std::string> rules;
  Finding play;
};

struct Synthesis {
  /// Nothing if no controller exists.
  std::optional<ControllerFiles> files;
  std::vector<Defeat> defeats;
  /// As few `may` lines as could be found with which there would be a controller.
  std::vector<std::string> suggestions;
};

/// Adds, without a body, each function that the spec may insert and the program lacks. Returns a
/// rendered warning for each. `synthesize` needs them.
std::vector<std::string> declareInsertedFunctions(Program &program, const Spec &spec);

/// Fails with `Undecided` if it can neither find a controller nor show that there is none.
llvm::Expected<Synthesis> synthesize(const Program &program, const Spec &spec,
                                     const SynthesisOptions &options);

} // namespace caretaker
