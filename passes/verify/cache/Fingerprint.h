#pragma once

#include "abstract/Question.h"
#include "verify/cache/Reads.h"
#include "verify/cache/StableNames.h"

namespace caretaker {

/// A hash of what the question is about and of what these reads find in its program. It does not
/// depend on ids, nor on the instructions of functions that were not read.
uint64_t fingerprintOf(const Question &question, const Reads &reads, const ProgramNames &names);

} // namespace caretaker
