#pragma once

#include "abstract/AppliedTests.h"

namespace caretaker::synthesis {

/// One way in which the tests of a call or a return may turn out, if nothing is known of its
/// values.
struct Reading {
  /// As in `Step`.
  llvm::SmallVector<TestMask, 1> matched;
  llvm::SmallVector<TestMask, 0> matchedIfDenied;
  /// A bit for each of the question's permissions that applies.
  uint64_t offered = 0;
};

/// All readings of a Call, a Return or an Unwind. Conditions are independent unless they are
/// written alike. Before a rule's object is made only its birth names it, and afterwards none does.
std::vector<Reading> readingsOf(const Question &question, const Invocation &call, PositionKind kind,
                                bool isBorn, Budget &budget);

/// Whether a position that matches these tests makes the rule's object.
bool givesBirth(const Question &question, const Invocation &call, PositionKind kind,
                llvm::ArrayRef<TestMask> matched);

} // namespace caretaker::synthesis
