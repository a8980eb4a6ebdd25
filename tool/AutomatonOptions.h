#pragma once

#include "Command.h"
#include "automata/Automaton.h"
#include "support/Budget.h"

namespace caretaker {

/// The options that the verbs of `automaton` share.
class AutomatonOptions {
public:
  /// Only a verb that `writes` an automaton gets `-o` and `--format`.
  void declare(Command &command, bool writes);

  bool hasOutput() const { return !output.empty(); }
  /// Writes to `-o`, or else to standard output.
  llvm::Error write(const Automaton &automaton, bool greatestDecides = false) const;
  /// Writes to the file of `-o`, or else returns the text.
  llvm::Expected<std::string> writeOrReturn(const Automaton &automaton,
                                            bool greatestDecides = false) const;

  uint64_t steps = Budget::defaultSteps;

private:
  std::string output;
  std::string format;
};

} // namespace caretaker
