#pragma once

#include "spec/syntax/Syntax.h"
#include "support/SourceText.h"

namespace caretaker {

/// Parses a .caret file. The tree points into `source`.
llvm::Expected<FileSyntax> parseSpecFile(const SourceText &source);

} // namespace caretaker
