#pragma once

#include "Command.h"
#include "spec/Spec.h"

namespace caretaker {

/// The options that say which rules to use: -s and --rule.
struct SpecOptions {
  std::vector<std::string> sources;
  std::vector<std::string> selected;

  void declare(Command &command);
  /// Loads the specs, or the default packs if none is given, and prints their warnings.
  llvm::Expected<Spec> load() const;
};

/// Prints a warning for each user's rule that names none of the program's `functions`.
void printAbsentFunctions(const Spec &spec, llvm::ArrayRef<std::string> functions);

} // namespace caretaker
