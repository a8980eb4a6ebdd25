#include "report/Sources.h"

#include "support/SourceText.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

#include <filesystem>

namespace caretaker {

llvm::ArrayRef<llvm::StringRef> Sources::lines(llvm::StringRef name) {
  auto [entry, isNew] = files.try_emplace(name);
  File &file = entry->second;
  // A `#line` directive may name anything, and reading a pipe or a device would never end.
  if (!isNew || name == "-" || !llvm::sys::fs::is_regular_file(name))
    return file.lines;
  if (std::optional<SourceText> source = llvm::expectedToStdOptional(SourceText::read(name))) {
    file.text = source->text();
    llvm::append_range(file.lines, llvm::split(file.text, '\n'));
    if (file.lines.back().empty())
      file.lines.pop_back();
  }
  return file.lines;
}

llvm::StringRef Sources::line(llvm::StringRef file, unsigned number) {
  llvm::ArrayRef<llvm::StringRef> all = lines(file);
  return number > 0 && number <= all.size() ? all[number - 1] : "";
}

std::string relativePath(llvm::StringRef file, llvm::StringRef folder) {
  if (file.empty())
    return "";
  std::error_code failure;
  auto absolute = [&](llvm::StringRef path) {
    return std::filesystem::absolute(path.empty() ? "." : path.str(), failure).lexically_normal();
  };
  std::string relative = absolute(file).lexically_relative(absolute(folder)).generic_string();
  return relative.empty() ? file.str() : relative;
}

} // namespace caretaker
