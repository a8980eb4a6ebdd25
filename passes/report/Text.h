#pragma once

#include "report/Report.h"
#include "report/Sources.h"

namespace caretaker {

struct TextStyle {
  bool usesColour = false;
  /// Lists what each proof rests on, and why each broken rule matters.
  bool explains = false;
  /// Leaves the least telling steps out of a long trace.
  bool foldsTraces = true;
};

/// A diagnostic in Clang's form, its source line and caret, then the run indented by call depth.
std::string renderFinding(const Finding &finding, llvm::StringRef severity, llvm::StringRef message,
                          Sources &sources, const TextStyle &style = {});

/// The findings that are not excused, then each rule's verdict.
std::string renderText(const Report &report, Sources &sources, const TextStyle &style = {});

/// Which steps to show of a trace that may be very long: its start and end, the calls that are
/// still open at the end, and the last letters of the rule's word.
std::vector<bool> tellingSteps(const Finding &finding);

/// Replaces control characters, which could steer a terminal.
std::string printable(llvm::StringRef text);

} // namespace caretaker
