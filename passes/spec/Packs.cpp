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

std::vector<std::string> packNames() {
  std::vector<std::string> names;
  for (ShippedFile file : shippedFiles())
    if (file.name.consume_back(".caret"))
      names.push_back(file.name.str());
  return names;
}

} // namespace caretaker
