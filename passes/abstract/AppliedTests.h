#pragma once

#include "abstract/Question.h"
#include "abstract/Step.h"

namespace caretaker {

/// A test of a watched word at a call that has all its slots.
struct AppliedTest {
  const Pattern *pattern = nullptr;
  size_t watch = 0;
  /// Its place in `Step::matched`.
  TestMask bit = 0;
  SlotMask objectSlots = 0;
  /// A match makes a new object.
  bool isBirth = false;
};

llvm::SmallVector<AppliedTest> testsAt(const Question &question, const Invocation &call,
                                       PositionKind kind);

/// The question's forbidden patterns that a position matches if their conditions hold.
llvm::SmallVector<const Pattern *> forbiddenAt(const Question &question, const Invocation &call,
                                               PositionKind kind);

/// Whether the permission applies before the call, or after it, if its condition holds.
bool isOffered(const ProgramIndex &index, const Permission &permission, const Invocation &call,
               bool isAfter);

/// The numbers of the question's permissions, in the order in which a call offers them.
std::vector<uint32_t> offerOrderOf(const Question &question);

} // namespace caretaker
