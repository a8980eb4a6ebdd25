#pragma once

#include "load/Toolchain.h"

#include <llvm/ADT/ArrayRef.h>

namespace caretaker {

/// Compiles the controller in `folder` to suit the link command `words`, then runs that command
/// with the object added. Returns the status of the step that failed, or 0.
llvm::Expected<int> linkWithController(const Toolchain &toolchain, const std::string &folder,
                                       std::vector<std::string> words);

} // namespace caretaker
