#pragma once

#include <llvm/Support/Error.h>

#include <string>

namespace caretaker {

/// Reads the bytes of a file, or of standard input for "-". Fails with an `InputError`.
llvm::Expected<std::string> readFile(llvm::StringRef path);

/// A text that changes when the file is replaced: its path, size and time. Empty if it is missing.
std::string fileStamp(const std::string &path);

/// Replaces the file in one step, so a failure or a kill leaves the earlier one whole. "-" is
/// standard output; devices and pipes are written in place. Fails with an `InputError`.
llvm::Error writeFile(llvm::StringRef path, llvm::StringRef content);

} // namespace caretaker
