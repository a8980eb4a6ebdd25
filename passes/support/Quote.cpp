#include "support/Quote.h"

#include <fmt/format.h>

namespace caretaker {

std::string quoteForC(llvm::StringRef text) {
  std::string quoted = "\"";
  for (unsigned char byte : text.bytes()) {
    if (byte == '"' || byte == '\\' || byte == '?')
      quoted += '\\';
    if (byte < ' ' || byte > '~' || byte == '*')
      quoted += fmt::format("\\{:03o}", byte);
    else
      quoted += static_cast<char>(byte);
  }
  return quoted + '"';
}

std::string quoteForDot(llvm::StringRef text) {
  std::string quoted = "\"";
  for (unsigned char byte : text.bytes()) {
    if (byte == '"' || byte == '\\')
      quoted += '\\';
    if (byte == '\n')
      quoted += "\\n";
    else if (byte == '&')
      quoted += "&amp;";
    else
      quoted += byte < ' ' ? '?' : static_cast<char>(byte);
  }
  return quoted + '"';
}

} // namespace caretaker
