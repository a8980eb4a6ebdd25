#include "support/Parallel.h"

#include <llvm/Support/Threading.h>

#include <thread>

namespace caretaker {

unsigned availableThreads() { return llvm::hardware_concurrency().compute_thread_count(); }

bool Workers::takeSpare() {
  for (int count = spare; count > 0;)
    if (spare.compare_exchange_weak(count, count - 1))
      return true;
  return false;
}

void Workers::forEach(size_t count, llvm::function_ref<void(size_t)> work) {
  std::atomic<size_t> next = 0;
  std::vector<std::jthread> helpers;
  for (size_t index = next++; index < count; index = next++) {
    // A helper gets its first item before it starts, so `next` alone tells what is left.
    while (next < count && takeSpare())
      helpers.emplace_back([&, first = next++] {
        for (size_t own = first; own < count; own = next++)
          work(own);
        ++spare;
      });
    work(index);
  }
  if (helpers.empty())
    return;
  ++spare;
  helpers.clear();
  --spare;
}

} // namespace caretaker
