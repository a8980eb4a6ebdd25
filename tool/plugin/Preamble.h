#pragma once

#include <llvm/ADT/StringRef.h>

#include <string>
#include <vector>

namespace clang {
class LangOptions;
} // namespace clang

namespace caretaker {

/// A directive before a file's first declaration, or a whole conditional of them.
struct PreamblePiece {
  /// Whole lines, without the comments between and after them.
  std::string text;
  /// The offset in the file of the first token after it.
  unsigned end = 0;
};

/// The leading directives that only include, define and choose. `text` must end in a null byte that
/// is not part of it.
std::vector<PreamblePiece> preambleOf(llvm::StringRef text, const clang::LangOptions &language);

} // namespace caretaker
