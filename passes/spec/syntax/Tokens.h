#pragma once

#include "support/SourceText.h"

#include <vector>

namespace caretaker {

/// Bounds the nesting of formulas, conditions and definitions, which are walked recursively. Far
/// above what anyone writes, and far below what overflows a thread's stack.
constexpr unsigned maxSpecNesting = 400;

struct Token {
  enum class Kind : uint8_t { Word, Number, String, Character, Symbol, End };
  Kind kind = Kind::End;
  /// A slice of the source, with any quotes.
  llvm::StringRef text;
};

/// The tokens of a spec or a formula. It keeps the first error and is at its end from then on, so
/// parsers need not test for failure after each step.
class Tokens {
public:
  /// `text` is a slice of `source.text()`.
  Tokens(const SourceText &source, llvm::StringRef text);

  const Token &peek(size_t ahead = 0) const {
    return tokens[std::min(position + ahead, tokens.size() - 1)];
  }
  bool atEnd() const { return peek().kind == Token::Kind::End; }
  bool at(llvm::StringRef text) const { return peek().text == text; }
  Token take();
  bool accept(llvm::StringRef text);
  void expect(llvm::StringRef text);
  /// `what` describes the missing token in an error: "the rule's name".
  llvm::StringRef expectWord(llvm::StringRef what);
  /// The characters of a string, escapes undone. Strings in a row are joined.
  std::string expectString(llvm::StringRef what);
  /// The characters of a string or character token.
  std::string unquote(const Token &token);
  /// Whether no space lies between the next token and the last.
  bool isAdjacent() const;
  /// The source from the start of `first` to the end of the last token taken.
  llvm::StringRef since(llvm::StringRef first) const;

  void fail(llvm::StringRef token, std::string cause);
  /// Fails with "expected WHAT, found ...".
  void failExpecting(llvm::StringRef what, llvm::StringRef hint = "");
  llvm::Error takeError();

  /// Counts one level of nesting for as long as it lives.
  class Nesting {
  public:
    explicit Nesting(Tokens &tokens);
    Nesting(const Nesting &) = delete;
    ~Nesting() { --tokens.depth; }

  private:
    Tokens &tokens;
  };

private:
  void scan(llvm::StringRef rest);

  const SourceText &source;
  std::vector<Token> tokens;
  size_t position = 0;
  unsigned depth = 0;
  std::optional<std::pair<llvm::StringRef, std::string>> failure;
};

} // namespace caretaker
