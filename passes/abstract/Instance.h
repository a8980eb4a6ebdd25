#pragma once

#include "abstract/ProgramIndex.h"

namespace caretaker {

/// A family of a rule's objects, of which an arena follows any one. A rule holds if it holds for
/// each of its instances.
struct Instance {
  enum class Kind : uint8_t {
    /// The rule has no object.
    None,
    /// `for m`: an address in `locations`.
    Address,
    /// `for m`: a number, or a value that the program never uses.
    Number,
    /// `for f from E`: an object that a firing at `birth` makes.
    Born,
  };
  Kind kind = Kind::None;
  Invocation birth;
  /// What an operand must be able to point to, to be the object. Empty for Born means anything.
  std::vector<LocationId> locations;

  bool mayHold(const ProgramIndex &index, FunctionId function, Operand operand) const;
  bool mayHold(const ProgramIndex &index, const Invocation &call, Slot slot) const;
  /// Whether the call has the pattern's slots, and may have the object where the pattern wants it.
  bool mayMatch(const ProgramIndex &index, const Invocation &call, const Pattern &pattern) const;
  /// Whether the slot can hold nothing else. A system function is taken to get no null for it.
  bool mustHold(const ProgramIndex &index, const Invocation &call, Slot slot) const;
  /// The object's address, if it has just one.
  std::optional<Operand> address(const ProgramIndex &index) const;
};

std::vector<Instance> instancesOf(const ProgramIndex &index, const RuleWord &word);

} // namespace caretaker
