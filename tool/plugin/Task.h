#pragma once

#include "extract/Extraction.h"
#include "support/Diagnostic.h"

#include <memory>

namespace caretaker {

/// Something to say as one of Clang's diagnostics.
struct Message {
  enum class Severity : uint8_t { Note, Remark, Warning, Error };
  Severity severity = Severity::Error;
  Place place;
  std::string text;
};

Message messageOf(llvm::Error failure);

/// What the arguments `-fplugin-arg-caretaker-NAME[=VALUE]` ask for.
struct Task {
  static llvm::Expected<Task> parse(llvm::ArrayRef<std::string> arguments);

  /// With nothing else to do, the plugin checks the default rules.
  bool checks() const {
    return !specs.empty() || !rules.empty() || (!printsModel && !changesCode());
  }
  bool changesCode() const { return embedsModel || !controller.empty(); }

  /// The functions whose calls Clang must not expand in place, because they get hooks.
  llvm::Expected<std::vector<std::string>> keptCalls() const;
  /// Embeds and weaves.
  llvm::Error rewrite(llvm::Module &module, const Extraction &extraction) const;

  std::vector<std::string> specs;
  std::vector<std::string> rules;
  std::string controller;
  uint64_t budget = 0;
  bool embedsModel = false;
  /// For `caretaker` itself: write the dependencies and the model to standard output.
  bool printsModel = false;
  /// For `caretaker` itself: do that for many files, on request.
  bool serves = false;
};

} // namespace caretaker
