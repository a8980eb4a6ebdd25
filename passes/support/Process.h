#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Error.h>

#include <string>

namespace caretaker {

struct ProcessResult {
  /// As a shell gives it: 128 plus the signal for a process that was killed.
  int status = 0;
  std::string output;
  std::string errors;
};

/// Runs `words`, the first of which is a path, in `directory` and collects what it writes. It uses
/// pipes and no files, so neither a kill nor a full disk leaves anything behind. Thread-safe.
llvm::Expected<ProcessResult> captureProcess(llvm::ArrayRef<std::string> words,
                                             const std::string &directory);

/// Runs `words` with this process's standard streams, and returns the status.
llvm::Expected<int> runProcess(llvm::ArrayRef<std::string> words);

/// Has the system kill this process when the one that started it ends, where it can.
void endWithParent();

/// Forks a process that has one thread. Returns true in the child, which must not outlive its work,
/// and false in the parent once the child has ended. If the child fails, the parent does too.
bool forkAndAwait();

/// Becomes the process `words`. Returns only on failure.
llvm::Error becomeProcess(llvm::ArrayRef<std::string> words);

} // namespace caretaker
