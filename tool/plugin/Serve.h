#pragma once

#include <llvm/Support/Error.h>

namespace caretaker {

/// Turns this compiler into a `Server`, which spares each file the start of a process.
///
/// A request is a folder, a number, that many files from one folder, and a command that lacks only
/// a file. Each answer is a file's index, a space, and what the command would print for it with
/// `print-model`. A file that fails gets none.
[[noreturn]] void serveModels();

/// Hands a file's dependencies and model to `caretaker`.
llvm::Error printModel(std::string bytes);

} // namespace caretaker
