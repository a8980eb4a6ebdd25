#include "support/Json.h"

namespace caretaker {
namespace {

/// The parser recurses. No file of ours nests a tenth as deep.
constexpr int deepestNesting = 200;

llvm::Error checkNesting(const SourceText &source) {
  llvm::StringRef text = source.text();
  int depth = 0;
  bool isInString = false;
  for (size_t at = 0; at < text.size(); ++at) {
    char c = text[at];
    if (c == '"')
      isInString = !isInString;
    else if (isInString)
      at += c == '\\';
    else if (c == ']' || c == '}')
      --depth;
    else if ((c == '[' || c == '{') && ++depth > deepestNesting)
      return inputError(source.placeAt(at), "this JSON nests deeper than the limit of " +
                                                std::to_string(deepestNesting));
  }
  return llvm::Error::success();
}

} // namespace

llvm::Expected<llvm::json::Value> parseJson(const SourceText &source) {
  CARETAKER_TRY(checkNesting(source));
  llvm::Expected<llvm::json::Value> value = llvm::json::parse(source.text());
  if (value)
    return value;
  // The error shows its place only as text: "[line:column, byte=N]: cause", just past the fault.
  std::string message = llvm::toString(value.takeError());
  auto [place, cause] = llvm::StringRef(message).split("]: ");
  size_t offset = 0;
  if (place.split("byte=").second.getAsInteger(10, offset))
    return inputError(Place{source.name()}, "bad JSON: " + message);
  return inputError(source.placeAt(offset ? offset - 1 : 0), "bad JSON: " + cause.str());
}

} // namespace caretaker
