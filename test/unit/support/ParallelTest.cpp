#include "support/Parallel.h"

#include <gtest/gtest.h>

#include <condition_variable>
#include <mutex>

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

/// Whether an inner loop with as many items as there are threads runs them all at once.
bool runsAllAtOnce(unsigned threads) {
  Workers workers(threads);
  std::mutex mutex;
  std::condition_variable arrival;
  unsigned started = 0;
  bool gaveUp = false;
  workers.forEach(1, [&](size_t) {
    workers.forEach(threads, [&](size_t) {
      std::unique_lock lock(mutex);
      ++started;
      arrival.notify_all();
      if (!arrival.wait_for(lock, std::chrono::seconds(30), [&] { return started == threads; }))
        gaveUp = true;
    });
  });
  return !gaveUp;
}

TEST(Workers, LendSpareThreadsToAnInnerLoop) {
  // How soon a helper starts differs from one time to the next.
  for (int attempt = 0; attempt < 200; ++attempt)
    ASSERT_TRUE(runsAllAtOnce(3 + attempt % 6));
}

TEST(Workers, StartWithTheLargestJob) {
  EXPECT_EQ(largestFirst<size_t>({0, 1, 2}, {2, 9, 4}), (std::vector<size_t>{1, 2, 0}));
}

} // namespace
} // namespace caretaker
