#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>

#include <atomic>
#include <vector>

namespace caretaker {

/// The cores that this process may use.
unsigned availableThreads();

/// The indices of jobs of these sizes, in an order in which no thread starts a long job when the
/// others are about to finish.
std::vector<size_t> descendingOrder(llvm::ArrayRef<uint64_t> sizes);

/// A number of threads that loops share, nested ones too: a thread for which one loop has no more
/// work goes to another.
class Workers {
public:
  /// The caller's thread is one of them.
  explicit Workers(unsigned threads) : spare(static_cast<int>(threads) - 1) {}

  /// Calls `work` with 0 to `count` - 1, started in that order.
  void forEach(size_t count, llvm::function_ref<void(size_t)> work);

private:
  bool takeSpare();

  /// Negative while a thread that has waited for its helpers is one too many.
  std::atomic<int> spare;
};

} // namespace caretaker
