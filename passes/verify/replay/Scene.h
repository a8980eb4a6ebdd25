#pragma once

#include "verify/replay/Path.h"

namespace caretaker {

/// The stretch of a path on which its fault happens: its last two calls on the object, or else its
/// last step, with the frames just around them. The rest is the way there and away.
struct Scene {
  Scene(const RunPath &path, uint32_t framesAround);

  bool contains(EventId id) const { return first <= id.index() && id.index() <= last; }

  size_t first = 0;
  size_t firstCall = 0;
  size_t last = 0;
  /// That of the deeper of its calls.
  uint32_t depth = 0;
};

} // namespace caretaker
