#pragma once

#include <llvm/Support/Error.h>

namespace caretaker {

/// Turns this compiler into a `Server`, which spares each file the start of a process. A request is
/// a folder and a command to run there. The answer is what the command would print with
/// `print-model`, or empty if it fails.
[[noreturn]] void serveModels();

/// Hands a file's dependencies and model to `caretaker`.
llvm::Error printModel(std::string bytes);

} // namespace caretaker
