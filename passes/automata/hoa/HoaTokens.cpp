#include "automata/hoa/HoaTokens.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

/// npos for a string that never ends.
size_t tokenLength(llvm::StringRef text) {
  if (text.starts_with('"')) {
    for (size_t at = 1; at < text.size(); at += text[at] == '\\' ? 2 : 1)
      if (text[at] == '"')
        return at + 1;
    return llvm::StringRef::npos;
  }
  if (llvm::isDigit(text[0]))
    return text.take_while(llvm::isDigit).size();
  size_t length =
      text.take_while([](char character) {
            return llvm::isAlnum(character) || llvm::StringRef("_-@.").contains(character);
          })
          .size();
  return length == 0 ? 1 : length + text.drop_front(length).starts_with(':');
}

} // namespace

size_t hoaSpaceLength(llvm::StringRef text) {
  size_t at = 0, depth = 0;
  while (at < text.size()) {
    bool opens = text.drop_front(at).starts_with("/*");
    bool closes = depth > 0 && text.drop_front(at).starts_with("*/");
    if (!opens && depth == 0 && !llvm::isSpace(text[at]))
      break;
    depth = depth + opens - closes;
    at += opens || closes ? 2 : 1;
  }
  return depth == 0 ? at : llvm::StringRef::npos;
}

llvm::Expected<HoaTokens> HoaTokens::of(const SourceText &source) {
  HoaTokens result(source);
  for (llvm::StringRef rest = source.text();;) {
    size_t space = hoaSpaceLength(rest);
    if (space == llvm::StringRef::npos)
      return source.errorAt(rest.ltrim(), "a comment here never ends");
    rest = rest.drop_front(space);
    size_t length = rest.empty() ? 0 : tokenLength(rest);
    if (length == llvm::StringRef::npos)
      return source.errorAt(rest, "this string never ends");
    result.tokens.push_back(rest.take_front(length));
    if (rest.empty())
      return result;
    rest = rest.drop_front(length);
  }
}

llvm::Error HoaTokens::errorHere(std::string cause) const {
  return source->errorAt(peek(), std::move(cause));
}

llvm::Error HoaTokens::expect(llvm::StringRef token) {
  return takeIf(token) ? llvm::Error::success() : errorHere(fmt::format("expected '{}'", token));
}

llvm::Expected<uint32_t> HoaTokens::takeNumber(llvm::StringRef what, uint32_t bound) {
  uint32_t value = 0;
  if (peek().getAsInteger(10, value) || value >= bound)
    return errorHere(fmt::format("expected {}: a whole number below {}", what, bound));
  take();
  return value;
}

std::string HoaTokens::takeString() {
  llvm::StringRef inside = take().drop_front().drop_back();
  std::string text;
  for (size_t at = 0; at < inside.size(); ++at)
    text += inside[at += inside[at] == '\\'];
  return text;
}

} // namespace caretaker
