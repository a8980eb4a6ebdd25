#include "report/JsonText.h"

#include "support/Format.h"
#include "support/Json.h"

namespace caretaker {

llvm::json::Value jsonText(llvm::StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

std::string printJson(llvm::function_ref<void(llvm::json::OStream &)> write) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream out(stream, 1);
  write(out);
  return text + '\n';
}

llvm::Expected<llvm::json::Value> parseVersionedJson(const SourceText &source, llvm::StringRef what,
                                                     int64_t version) {
  CARETAKER_TAKE(llvm::json::Value value, parseJson(source));
  const llvm::json::Object *object = value.getAsObject();
  std::optional<int64_t> found = object ? object->getInteger("version") : std::nullopt;
  if (!found)
    return inputError({source.name()}, fmt::format("this is not {}: it has no version", what));
  if (found != version)
    return inputError({source.name()},
                      fmt::format("this is {} of version {}, but only version {} can be read", what,
                                  *found, version));
  return value;
}

llvm::Error shapeError(const SourceText &source, llvm::StringRef what,
                       const llvm::json::Path::Root &root) {
  return inputError({source.name()},
                    fmt::format("this is not {}: {}", what, llvm::toString(root.getError())));
}

} // namespace caretaker
