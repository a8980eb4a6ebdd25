#pragma once

#include "abstract/ProgramIndex.h"

namespace caretaker {

/// A Phi to which each turn of its loop adds the same constant.
struct Counter {
  InstructionId phi;
  int64_t stride = 0;
};

/// The counter that an operand is, give or take a constant and casts.
std::optional<Counter> counterOf(const ProgramIndex &index, FunctionId function, Operand operand);

/// Whether the branch is a loop's own test of its counter, and going to `target` leaves that loop.
bool leavesCountedLoop(const ProgramIndex &index, Site branch, InstructionId target);

} // namespace caretaker
