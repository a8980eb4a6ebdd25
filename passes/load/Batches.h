#pragma once

#include "load/CompileJob.h"

namespace caretaker {

/// Jobs that one compiler does together. They differ only in the file's name, not in its folder.
struct Batch {
  std::vector<size_t> jobs;
  /// False for a file that is better off in a process of its own.
  bool isServed = true;
};

/// Groups the jobs with the `wanted` indices, so that `threads` that take the batches in order end
/// at about the same time.
std::vector<Batch> batchesOf(llvm::ArrayRef<CompileJob> jobs, llvm::ArrayRef<size_t> wanted,
                             unsigned threads);

} // namespace caretaker
