#pragma once

#include "abstract/ProgramArena.h"

namespace caretaker::synthesis {

/// An arena that knows who may call whom, but nothing of the order of calls or of their values. It
/// has the runs of every instance's `ProgramArena` and many more, and its size depends only on the
/// calls that the question names. `question` must outlive it.
std::unique_ptr<ProgramArena> makeCallGraphArena(const Question &question, Budget &budget);

} // namespace caretaker::synthesis
