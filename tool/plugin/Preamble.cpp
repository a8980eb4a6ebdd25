#include "Preamble.h"

#include <clang/Lex/Lexer.h>

namespace caretaker {

/// How a directive changes the depth of conditionals. Nothing for one that ends the preamble.
static std::optional<int> nestingOf(const clang::Token &name) {
  if (name.isNot(clang::tok::raw_identifier) || name.isAtStartOfLine())
    return std::nullopt;
  llvm::StringRef word = name.getRawIdentifier();
  if (llvm::is_contained({"if", "ifdef", "ifndef"}, word))
    return 1;
  if (llvm::is_contained({"include", "define", "undef", "elif", "else", "error"}, word))
    return 0;
  return word == "endif" ? std::optional(-1) : std::nullopt;
}

std::vector<PreamblePiece> preambleOf(llvm::StringRef text, const clang::LangOptions &language) {
  clang::Lexer lexer({}, language, text.begin(), text.begin(), text.end());
  clang::Token token;
  const char *tokenStart = nullptr;
  auto advance = [&] {
    lexer.LexFromRawLexer(token);
    tokenStart = lexer.getBufferLocation() - token.getLength();
  };

  std::vector<PreamblePiece> pieces;
  std::string lines;
  int depth = 0;
  for (advance(); token.is(clang::tok::hash);) {
    const char *start = tokenStart, *end = start;
    advance();
    std::optional<int> nesting = nestingOf(token);
    if (!nesting || (depth += *nesting) < 0)
      break;
    for (; !token.isAtStartOfLine() && token.isNot(clang::tok::eof); advance())
      end = lexer.getBufferLocation();
    lines.append(start, end) += '\n';
    if (depth == 0)
      pieces.push_back(
          {std::exchange(lines, ""), static_cast<unsigned>(tokenStart - text.begin())});
  }
  return pieces;
}

} // namespace caretaker
