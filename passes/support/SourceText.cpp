#include "support/SourceText.h"

#include "support/Files.h"

#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/JSON.h>

namespace caretaker {
namespace {

std::optional<std::string> fromUtf16(llvm::StringRef bytes) {
  if (bytes.size() < 2 || bytes.size() % 2 != 0)
    return std::nullopt;
  std::string marked;
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF"))
    marked = bytes.str();
  else if (bytes[0] != 0 && bytes[1] == 0)
    marked = "\xFF\xFE" + bytes.str();
  else if (bytes[0] == 0 && bytes[1] != 0)
    marked = "\xFE\xFF" + bytes.str();
  else
    return std::nullopt;
  std::string text;
  if (!llvm::convertUTF16ToUTF8String(llvm::ArrayRef(marked.data(), marked.size()), text))
    return std::nullopt;
  return text;
}

std::string fromLatin1(llvm::StringRef bytes) {
  std::string text;
  for (unsigned char byte : bytes.bytes()) {
    if (byte >= 0x80)
      text += static_cast<char>(0xC0 | byte >> 6);
    text += static_cast<char>(byte >= 0x80 ? 0x80 | (byte & 0x3F) : byte);
  }
  return text;
}

void normalizeLineEnds(std::string &text) {
  size_t kept = text.find('\r');
  if (kept == std::string::npos)
    return;
  for (size_t at = kept; at < text.size(); ++at)
    if (text[at] != '\r' || text[at + 1] != '\n')
      text[kept++] = text[at] == '\r' ? '\n' : text[at];
  text.resize(kept);
}

} // namespace

std::string decodeText(std::string bytes) {
  if (std::optional<std::string> text = fromUtf16(bytes))
    bytes = std::move(*text);
  if (bytes.starts_with("\xEF\xBB\xBF"))
    bytes.erase(0, 3);
  if (!llvm::json::isUTF8(bytes))
    bytes = fromLatin1(bytes);
  normalizeLineEnds(bytes);
  return bytes;
}

llvm::Expected<SourceText> SourceText::read(llvm::StringRef path) {
  CARETAKER_TAKE(std::string bytes, readFile(path));
  return SourceText(path == "-" ? "<stdin>" : path.str(), decodeText(std::move(bytes)));
}

Place SourceText::placeAt(size_t offset) const {
  llvm::StringRef before = text().take_front(offset);
  size_t start = before.rfind('\n') + 1;
  return {fileName, static_cast<unsigned>(before.count('\n') + 1),
          static_cast<unsigned>(before.size() - start + 1),
          text().drop_front(start).split('\n').first.str()};
}

llvm::Error SourceText::errorAt(llvm::StringRef token, std::string cause) const {
  return inputError(placeAt(token.data() - content.data()), std::move(cause));
}

} // namespace caretaker
