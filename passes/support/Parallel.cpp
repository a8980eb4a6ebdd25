#include "support/Parallel.h"

#include <llvm/Support/Threading.h>

#include <atomic>
#include <thread>
#include <vector>

namespace caretaker {

unsigned availableThreads() { return llvm::hardware_concurrency().compute_thread_count(); }

void parallelFor(size_t count, unsigned threads, llvm::function_ref<void(size_t)> work) {
  std::atomic<size_t> next = 0;
  auto drain = [&] {
    for (size_t index = next++; index < count; index = next++)
      work(index);
  };
  std::vector<std::jthread> helpers;
  while (helpers.size() + 1 < std::min<size_t>(threads, count))
    helpers.emplace_back(drain);
  drain();
}

} // namespace caretaker
