#pragma once

#include "support/SourceText.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>

#include <string>
#include <vector>

namespace caretaker {

/// A file of specs/, built into the program.
struct ShippedFile {
  /// Relative to specs/.
  llvm::StringRef name;
  llvm::StringRef text;
};

/// By name.
llvm::ArrayRef<ShippedFile> shippedFiles();
const ShippedFile *findShippedFile(llvm::StringRef name);

/// The text of one of `shippedGeneratorNames`.
std::optional<SourceText> findShippedGenerator(llvm::StringRef name);
std::vector<std::string> shippedGeneratorNames();

/// The pack that imports those that run when no spec is given.
constexpr llvm::StringLiteral defaultPack = "default";

/// The names of the .caret files, without that ending.
std::vector<std::string> packNames();

} // namespace caretaker
