#pragma once

#include "higher/StackMachine.h"
#include "spec/Pattern.h"

namespace caretaker {

/// A `schedule` as one rule sees it. After n firings of its event it is at the generator's letter
/// n.
///
/// The rule's atoms test which letter the next firing brings, with `Expression::Kind::IsScheduled`.
/// An arena may take those tests for free, and the runtime answers them by running the generator.
struct Schedule {
  std::string name;
  /// The same for all rules that use this schedule, and for no other schedule.
  std::string key;
  Place place;
  /// It is deterministic and endless.
  StackMachine generator;
  /// The letter before the first firing.
  LetterId first;
  /// The letters that come infinitely often.
  std::vector<LetterId> recurring;
  /// The event's alternatives, calls and denials, among the rule's patterns.
  std::vector<const Pattern *> steps;

  /// The letter that a pattern asks this schedule for, or none.
  LetterId letterTestedBy(const Pattern &pattern) const {
    const std::optional<Expression> &test = pattern.condition;
    return test && test->kind == Expression::Kind::IsScheduled && test->text == key
               ? LetterId(test->value)
               : LetterId();
  }
};

} // namespace caretaker
