#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/Sequence.h>

#include <atomic>
#include <vector>

namespace caretaker {

/// The cores that this process may use.
unsigned availableThreads();

/// The jobs by their sizes, so that no thread starts a long one when the others are about to
/// finish.
template <class Job>
std::vector<Job> largestFirst(std::vector<Job> jobs, llvm::ArrayRef<uint64_t> sizes) {
  auto order = llvm::to_vector(llvm::seq(jobs.size()));
  llvm::sort(order, [&](size_t a, size_t b) { return sizes[a] > sizes[b]; });
  std::vector<Job> ordered;
  for (size_t index : order)
    ordered.push_back(std::move(jobs[index]));
  return ordered;
}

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
