#pragma once

#include "verify/replay/Replay.h"

namespace caretaker {

/// Replays the path with any number of further turns in each counted loop that it turns many times
/// in one way. An arena stops counting after a while, so its runs leave such loops too early.
/// Returns null if there is no such loop, or if the further turns might differ from those shown.
llvm::Expected<std::unique_ptr<Replay>> replayWithLongLoops(const Question &question,
                                                            const RunPath &path,
                                                            const PathSlice &slice,
                                                            const Replay &exact, Budget &budget);

} // namespace caretaker
