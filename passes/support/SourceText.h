#pragma once

#include "support/Diagnostic.h"

#include <string>

namespace caretaker {

/// Returns `bytes` as UTF-8 with "\n" line ends and no byte-order mark. UTF-16 is recognised by
/// its mark or its zero bytes; whatever is not valid UTF-8 is read as Latin-1.
std::string decodeText(std::string bytes);

/// A user's text file, decoded. Every text format is read through this class.
class SourceText {
public:
  SourceText(std::string name, std::string text)
      : fileName(std::move(name)), content(std::move(text)) {}

  /// Reads a file, or standard input for "-".
  static llvm::Expected<SourceText> read(llvm::StringRef path);

  const std::string &name() const { return fileName; }
  /// The text; a zero byte follows it.
  llvm::StringRef text() const { return content; }

  /// The place of a byte of `text()`. Scans the text up to it.
  Place placeAt(size_t offset) const;
  /// An `InputError` at the start of `token`, which must be a slice of `text()`.
  llvm::Error errorAt(llvm::StringRef token, std::string cause) const;

private:
  std::string fileName;
  std::string content;
};

} // namespace caretaker
