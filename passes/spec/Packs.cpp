#include "spec/Packs.h"

namespace caretaker {

llvm::ArrayRef<ShippedFile> shippedFiles() {
  static constexpr ShippedFile files[] = {
#include "ShippedFiles.inc"
  };
  return files;
}

const ShippedFile *findShippedFile(llvm::StringRef name) {
  for (const ShippedFile &file : shippedFiles())
    if (file.name == name)
      return &file;
  return nullptr;
}

std::optional<SourceText> findShippedGenerator(llvm::StringRef name) {
  const ShippedFile *file = findShippedFile(("generators/" + name + ".gen").str());
  return file ? std::optional(SourceText(file->name.str(), file->text.str())) : std::nullopt;
}

std::vector<std::string> shippedGeneratorNames() {
  std::vector<std::string> names;
  for (ShippedFile file : shippedFiles())
    if (file.name.consume_front("generators/") && file.name.consume_back(".gen"))
      names.push_back(file.name.str());
  return names;
}

std::vector<std::string> packNames() {
  std::vector<std::string> names;
  for (ShippedFile file : shippedFiles())
    if (file.name.consume_back(".caret"))
      names.push_back(file.name.str());
  return names;
}

} // namespace caretaker
