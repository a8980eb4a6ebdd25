#include "synthesize/emit/CText.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker::synthesis {

std::string cComment(llvm::StringRef text) {
  std::string comment = "/* ";
  for (char c : text) {
    char last = comment.back();
    if ((last == '*' && c == '/') || (last == '/' && c == '*') || (last == '?' && c == '?'))
      comment += ' ';
    comment += llvm::isPrint(c) ? c : '_';
  }
  return comment + " */";
}

std::string cIdentifierPart(llvm::StringRef text) {
  std::string part;
  for (char c : text)
    part += llvm::isAlnum(c) ? c : '_';
  return part;
}

std::string cInteger(int64_t value) {
  if (value == INT64_MIN)
    return "INT64_MIN";
  return value > INT32_MIN && value <= INT32_MAX ? std::to_string(value)
                                                 : fmt::format("INT64_C({})", value);
}

std::string indented(llvm::StringRef text) {
  std::string result;
  while (!text.empty()) {
    auto [line, rest] = text.split('\n');
    result += fmt::format("{}{}\n", line.empty() ? "" : "  ", line);
    text = rest;
  }
  return result;
}

} // namespace caretaker::synthesis
