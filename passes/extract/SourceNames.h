#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>

namespace caretaker {

/// A function that the C library's macros call in the place of the one that the user wrote.
struct StandIn {
  llvm::StringRef sourceName;
  /// Positions of the arguments that the macro adds.
  unsigned firstAdded = 0;
  unsigned addedCount = 0;
};

/// Goes by name and not by macro, because a file may reach the compiler already preprocessed.
std::optional<StandIn> standIn(llvm::StringRef name);

} // namespace caretaker
