#include "spec/syntax/Tokens.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

using TokenKind = Token::Kind;

/// Longest first.
constexpr llvm::StringLiteral longSymbols[] = {
    "<->", "...", "->", "==", "!=", "<=", ">=", "<<", ">>", "&&", "||", ".."};
constexpr llvm::StringLiteral shortSymbols = "()[],:=!&|^~+-*/%<>?.@";

/// Bytes above ASCII belong to names, as they may in C.
bool isWordByte(char byte) {
  return llvm::isAlnum(byte) || byte == '_' || byte == '$' || !llvm::isASCII(byte);
}

/// The length of the quoted token that starts `rest`, or 0 if its line does not close it.
size_t quotedLength(llvm::StringRef rest) {
  for (size_t at = 1; at < rest.size() && rest[at] != '\n'; ++at) {
    if (rest[at] == rest.front())
      return at + 1;
    if (rest[at] == '\\' && !rest.substr(at + 1).starts_with("\n"))
      ++at;
  }
  return 0;
}

size_t symbolLength(llvm::StringRef rest) {
  for (llvm::StringRef symbol : longSymbols)
    if (rest.front() == symbol.front() && rest.starts_with(symbol))
      return symbol.size();
  return shortSymbols.contains(rest.front()) ? 1 : 0;
}

/// Reads what follows a backslash.
std::optional<char> takeEscape(llvm::StringRef &rest) {
  constexpr llvm::StringLiteral letters = "abefnrtv\\\"'?", meanings = "\a\b\x1b\f\n\r\t\v\\\"'?";
  if (size_t index = letters.find(rest.front()); index != llvm::StringRef::npos) {
    rest = rest.drop_front();
    return meanings[index];
  }
  bool isHex = rest.consume_front("x");
  llvm::StringRef digits =
      rest.take_front(isHex ? 2 : 3).take_while(isHex ? llvm::isHexDigit : llvm::isDigit);
  uint8_t value = 0;
  if (digits.getAsInteger(isHex ? 16 : 8, value))
    return std::nullopt;
  rest = rest.drop_front(digits.size());
  return static_cast<char>(value);
}

} // namespace

Tokens::Tokens(const SourceText &source, llvm::StringRef text) : source(source) {
  scan(text);
  llvm::StringRef last = tokens.empty() ? text.take_front(0) : tokens.back().text;
  tokens.push_back({TokenKind::End, last.drop_front(last.size())});
  if (failure)
    position = tokens.size() - 1;
}

void Tokens::scan(llvm::StringRef rest) {
  while (!(rest = rest.ltrim()).empty()) {
    char first = rest.front();
    if (first == '#') {
      rest = rest.substr(rest.find('\n'));
      continue;
    }
    Token token;
    if (isWordByte(first))
      token = {llvm::isDigit(first) ? TokenKind::Number : TokenKind::Word,
               rest.take_while(isWordByte)};
    else if (first == '"' || first == '\'')
      token = {first == '"' ? TokenKind::String : TokenKind::Character,
               rest.take_front(quotedLength(rest))};
    else
      token = {TokenKind::Symbol, rest.take_front(symbolLength(rest))};

    if (rest.starts_with("//"))
      failure = {rest, "a comment starts with '#'"};
    else if (token.text.empty() && token.kind != TokenKind::Symbol)
      failure = {rest, "the quote is not closed on its line"};
    else if (token.text.empty())
      failure = {rest, llvm::isPrint(first)
                           ? fmt::format("unexpected character '{}'", first)
                           : fmt::format("unexpected byte 0x{:02x}", static_cast<int>(first))};
    if (failure)
      return;
    tokens.push_back(token);
    rest = rest.drop_front(token.text.size());
  }
}

Token Tokens::take() {
  Token token = peek();
  position += atEnd() ? 0 : 1;
  return token;
}

bool Tokens::accept(llvm::StringRef text) {
  if (!at(text))
    return false;
  take();
  return true;
}

void Tokens::expect(llvm::StringRef text) {
  if (!accept(text))
    failExpecting(fmt::format("'{}'", text));
}

llvm::StringRef Tokens::expectWord(llvm::StringRef what) {
  if (peek().kind != TokenKind::Word)
    failExpecting(what);
  return take().text;
}

std::string Tokens::expectString(llvm::StringRef what) {
  if (peek().kind != TokenKind::String)
    failExpecting(fmt::format("{} in double quotes", what));
  std::string text;
  while (peek().kind == TokenKind::String)
    text += unquote(take());
  return text;
}

std::string Tokens::unquote(const Token &token) {
  std::string text;
  for (llvm::StringRef rest = token.text.drop_front().drop_back(); !rest.empty();) {
    llvm::StringRef start = rest;
    rest = rest.drop_front();
    std::optional<char> byte = start.front() == '\\' ? takeEscape(rest) : start.front();
    if (!byte) {
      fail(start, "unknown escape; a backslash is written '\\\\'");
      break;
    }
    text += *byte;
  }
  return text;
}

bool Tokens::isAdjacent() const {
  return position > 0 && !atEnd() && tokens[position - 1].text.end() == peek().text.begin();
}

llvm::StringRef Tokens::since(llvm::StringRef first) const {
  const char *end = position > 0 ? tokens[position - 1].text.end() : first.begin();
  return {first.data(), static_cast<size_t>(std::max(end, first.begin()) - first.begin())};
}

void Tokens::fail(llvm::StringRef token, std::string cause) {
  if (!failure)
    failure = {token, std::move(cause)};
  position = tokens.size() - 1;
}

void Tokens::failExpecting(llvm::StringRef what, llvm::StringRef hint) {
  std::string found = atEnd() ? "the end of the text" : fmt::format("'{}'", peek().text);
  fail(peek().text, fmt::format("expected {}, found {}{}", what, found, hint));
}

llvm::Error Tokens::takeError() {
  return failure ? source.errorAt(failure->first, failure->second) : llvm::Error::success();
}

Tokens::Nesting::Nesting(Tokens &tokens) : tokens(tokens) {
  if (++tokens.depth > maxSpecNesting)
    tokens.fail(tokens.peek().text, fmt::format("nested more than {} deep", maxSpecNesting));
}

} // namespace caretaker
