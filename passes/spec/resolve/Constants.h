#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>
#include <string>
#include <vector>

namespace caretaker {

/// The value of a common macro of C or POSIX, on the system that caretaker was built for.
std::optional<int64_t> findSystemConstant(llvm::StringRef name);
std::vector<std::string> systemConstantNames();

/// Whether the constant is a value of errno.
bool isErrnoName(llvm::StringRef name);

} // namespace caretaker
