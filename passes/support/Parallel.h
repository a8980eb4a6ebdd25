#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstddef>

namespace caretaker {

/// The cores that this process may use.
unsigned availableThreads();

/// Calls `work` with 0 to `count` - 1, started in that order, on up to `threads` threads.
void parallelFor(size_t count, unsigned threads, llvm::function_ref<void(size_t)> work);

} // namespace caretaker
