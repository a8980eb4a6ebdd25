#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringMap.h>

#include <string>
#include <vector>

namespace caretaker {

/// The program's source files, each read on first use. One that cannot be read has no lines.
class Sources {
public:
  llvm::ArrayRef<llvm::StringRef> lines(llvm::StringRef file);
  /// Lines count from 1. Empty if there is no such line.
  llvm::StringRef line(llvm::StringRef file, unsigned number);

private:
  struct File {
    std::string text;
    std::vector<llvm::StringRef> lines;
  };
  llvm::StringMap<File> files;
};

/// The path of `file` from `folder`, both as seen from the working folder.
std::string relativePath(llvm::StringRef file, llvm::StringRef folder);

} // namespace caretaker
