#include "support/Parallel.h"

#include <gtest/gtest.h>

#include <latch>
#include <thread>

namespace caretaker {
namespace {

TEST(Workers, RunEachItemOfNestedLoopsOnce) {
  constexpr size_t side = 40;
  for (unsigned threads : {1, 2, 7}) {
    Workers workers(threads);
    std::vector<std::atomic<int>> runs(side * side);
    workers.forEach(side, [&](size_t row) {
      workers.forEach(side, [&](size_t column) { ++runs[row * side + column]; });
    });
    for (const std::atomic<int> &count : runs)
      EXPECT_EQ(count, 1);
  }
}

TEST(Workers, LendSpareThreadsToAnInnerLoop) {
  Workers workers(3);
  std::latch allStarted(3);
  std::vector<std::thread::id> threads(3);
  workers.forEach(1, [&](size_t) {
    workers.forEach(threads.size(), [&](size_t index) {
      threads[index] = std::this_thread::get_id();
      allStarted.arrive_and_wait();
    });
  });
  llvm::sort(threads);
  EXPECT_EQ(llvm::unique(threads), threads.end());
}

TEST(Workers, StartWithTheLargestJob) {
  EXPECT_EQ(descendingOrder({2, 9, 4}), (std::vector<size_t>{1, 2, 0}));
}

} // namespace
} // namespace caretaker
