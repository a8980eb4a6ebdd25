#pragma once

#include <llvm/ADT/BitVector.h>

namespace caretaker {

/// A set of waiting numbers, handed out in ascending sweeps. Where most facts flow to later
/// numbers, a fixed point takes far fewer visits than with a first-in, first-out queue.
class SweepQueue {
public:
  bool empty() const { return aheadCount + behindCount == 0; }

  void insert(unsigned number) {
    if (isWaiting.size() <= number)
      isWaiting.resize(2 * (number + 1));
    if (isWaiting[number])
      return;
    isWaiting.set(number);
    if (number >= position) {
      ++aheadCount;
    } else {
      firstBehind = behindCount == 0 ? number : std::min(firstBehind, number);
      ++behindCount;
    }
  }

  /// The queue must not be empty.
  unsigned take() {
    if (aheadCount == 0) {
      position = firstBehind;
      aheadCount = std::exchange(behindCount, 0);
    }
    position = isWaiting.find_first_in(position, isWaiting.size());
    isWaiting.reset(position);
    --aheadCount;
    return position++;
  }

private:
  llvm::BitVector isWaiting;
  unsigned position = 0;
  unsigned firstBehind = 0;
  unsigned aheadCount = 0, behindCount = 0;
};

} // namespace caretaker
