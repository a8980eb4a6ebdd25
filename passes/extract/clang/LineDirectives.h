#pragma once

#include "extract/Extraction.h"

#include <clang/Basic/SourceManagerInternals.h>

namespace caretaker {

/// Hides the main file's `#line` directives while code is generated. Clang would look them up four
/// times for each expression, which is a sixth of the work on an amalgamation.
class HiddenLineDirectives {
public:
  explicit HiddenLineDirectives(clang::SourceManager &sources);

  /// Puts them back, and returns what applies them to a line of the generated code.
  LineMapping restore();

private:
  clang::SourceManager &sources;
  /// Null if nothing is hidden.
  std::vector<clang::LineEntry> *entries = nullptr;
  std::vector<clang::LineEntry> hidden;
};

} // namespace caretaker
