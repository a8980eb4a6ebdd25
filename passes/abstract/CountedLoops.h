#pragma once

#include "abstract/ProgramIndex.h"

namespace caretaker {

/// A Phi to which each turn of its loop adds the same constant.
struct Counter {
  InstructionId phi;
  int64_t stride = 0;
  bool mayWrap = false;
  bool hasCasts = false;
};

/// The counter that an operand is, give or take a constant and casts.
std::optional<Counter> counterOf(const ProgramIndex &index, FunctionId function, Operand operand);

/// Whether the branch is a loop's own test of its counter, and going to `target` leaves that loop.
bool leavesCountedLoop(const ProgramIndex &index, Site branch, InstructionId target);

/// If the branch is the test of a loop that always ends, given no undefined behaviour: that loop's
/// counter.
std::optional<Counter> counterOfFiniteLoop(const ProgramIndex &index, Site branch);

/// Whether this is a function's call of itself that cannot be nested without end: all such calls
/// move one parameter towards a bound that is tested first.
bool isFiniteRecursion(const ProgramIndex &index, const Invocation &call);

} // namespace caretaker
