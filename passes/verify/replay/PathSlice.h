#pragma once

#include "abstract/Slice.h"
#include "verify/replay/Path.h"

namespace caretaker {

/// The events of a path that decide whether a run with its letters exists (path slicing, after
/// Jhala and Majumdar 2005). Whichever way the other branches go, the same events follow.
struct PathSlice {
  IdVector<EventId, char> isNeeded;
  /// The calls, not entered, whose result or writes a needed event reads.
  std::vector<EventId> influentialCalls;
};

llvm::Expected<PathSlice> slicePath(const RunPath &path, const Slice &slice, Budget &budget);

/// The slots that the question's patterns read at the event.
llvm::SmallVector<Slot> slotsRead(const Question &question, const Step &step);

} // namespace caretaker
