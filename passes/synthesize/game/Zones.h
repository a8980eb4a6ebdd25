#pragma once

#include <llvm/ADT/ArrayRef.h>

#include <cstdint>
#include <vector>

namespace caretaker::synthesis {

/// Splits the depths of a word into zones, so that `depth <= N` costs a counter and not N states.
/// Each depth within `window` of zero or below a bound is a zone of its own. In a wider zone the
/// game lets the program decide when a call leaves it, and the running controller reads its
/// counter.
class Zones {
public:
  Zones(llvm::ArrayRef<uint32_t> bounds, uint32_t window) {
    uint64_t next = 0;
    auto addExact = [&](uint64_t first, uint64_t last) {
      if (first > next)
        starts.push_back(next), hasGap = true;
      for (next = std::max(next, first); next <= last; ++next)
        starts.push_back(next);
    };
    addExact(0, std::min(window, bounds.back()));
    for (uint32_t bound : bounds)
      addExact(bound - std::min(bound, window), bound);
    starts.push_back(next);
  }

  /// The least depth of each zone, ascending.
  llvm::ArrayRef<uint64_t> leastDepths() const { return starts; }
  /// Whether a call may stay in the zone, and whether it may get to the next.
  bool mayStay(uint32_t zone) const {
    return !mayRise(zone) || starts[zone + 1] > starts[zone] + 1;
  }
  bool mayRise(uint32_t zone) const { return zone + 1 < starts.size(); }
  /// Whether the program gets no choice that it does not really have.
  bool isExact() const { return !hasGap; }

private:
  std::vector<uint64_t> starts;
  bool hasGap = false;
};

} // namespace caretaker::synthesis
