#pragma once

#include "support/SourceText.h"

namespace caretaker {

/// The tokens of an HOA file, as slices of its text. A header keeps its colon, and a string its
/// quotes. Past the last token every token is empty.
class HoaTokens {
public:
  static llvm::Expected<HoaTokens> of(const SourceText &source);

  llvm::StringRef peek() const { return tokens[position]; }
  llvm::StringRef take() { return peek().empty() ? peek() : tokens[position++]; }
  bool takeIf(llvm::StringRef token) { return peek() == token && !take().empty(); }
  bool atString() const { return peek().starts_with('"'); }
  /// Whether the next token ends a header's values or a state's edges.
  bool atSection() const { return peek().empty() || peek().ends_with(':') || peek()[0] == '-'; }

  llvm::Error expect(llvm::StringRef token);
  /// A number below `bound`. `what` is as in "a state".
  llvm::Expected<uint32_t> takeNumber(llvm::StringRef what, uint32_t bound = UINT32_MAX - 2);
  /// The characters of the string at which it is.
  std::string takeString();
  llvm::Error errorHere(std::string cause) const;

  size_t position = 0;

private:
  explicit HoaTokens(const SourceText &source) : source(&source) {}

  const SourceText *source;
  std::vector<llvm::StringRef> tokens;
};

/// The length of the blanks and comments at the start of `text`; npos if a comment never ends.
size_t hoaSpaceLength(llvm::StringRef text);

} // namespace caretaker
