#pragma once

#include "abstract/Invocation.h"
#include "spec/RuleWord.h"

namespace caretaker {

/// A set of slots: bit 0 is the result, bit i + 1 argument i.
using SlotMask = uint64_t;
constexpr SlotMask slotBit(Slot slot) { return SlotMask(1) << (slot + 1); }

/// What a move of a `ProgramArena` means in the program.
struct Step {
  enum class Kind : uint8_t {
    /// Bookkeeping.
    Silent,
    /// Picks the entry `call.callee`. `choice` is 1 if that is `main`.
    Start,
    /// The branch at `site` goes to `target`.
    Branch,
    /// Pushes a frame for `call`. `choice` is 1 if the arena enters its body.
    Call,
    /// The function reaches the Return instruction at `site`.
    Leave,
    /// Pops the frame of `call`.
    Return,
    /// A whole call that matters to no watched word, or the work of a body-less function.
    Pass,
    /// `call`, not entered, does not return: it goes on as the `Behaviour::Flow` in `choice`.
    Divert,
    /// A longjmp pops the frame of `call`.
    Unwind,
    /// A longjmp goes past the setjmps of the frame that stands at `site`.
    Overshoot,
    /// A longjmp arrives at the setjmp `target` of the function of `site`.
    Land,
    Mark,
    /// `permission` applies to `call`. `matched` is that of the call to come or the return just
    /// made. The order is: inserts before, denials, choices, the call, inserts after.
    Offer,
    /// Eve's answer to an Offer: `choice` is 1 to use `permission` and 0 not to, or the index of
    /// the result that she chooses.
    Decide,
    Denied,
    /// Repeats forever. `choice` is an `Ending`.
    End,
  };

  /// An object that has escaped to a library's caller has no `end`.
  enum Ending : uint8_t { Finished, Escaped, Stopped };

  Kind kind = Kind::Silent;
  /// The instruction at which the step happens, if there is one.
  Site site;
  Invocation call;
  InstructionId target;
  uint32_t choice = 0;
  /// An index into the question's permissions.
  uint32_t permission = 0;
  /// The slots that hold the instance's object.
  SlotMask objectSlots = 0;
  /// This firing makes the instance's object.
  bool isBirth = false;
  /// For each watched word, the tests that match. Empty if none does.
  llvm::SmallVector<TestMask, 1> matched;
  /// For an Offer before a call: `matched` of the Denied step that may follow.
  llvm::SmallVector<TestMask, 0> matchedIfDenied;

  TestMask matchedIn(size_t watch) const { return matched.empty() ? 0 : matched[watch]; }
  /// The position that the step is in a word that has its subject; nothing for End and the rest.
  std::optional<PositionKind> position() const;

  friend bool operator==(const Step &, const Step &) = default;
  friend llvm::hash_code hash_value(const Step &step) {
    return hashOf(step.kind, step.site, step.call, step.target, step.choice, step.permission,
                  step.objectSlots, step.matchedIn(0));
  }
};

inline std::optional<PositionKind> Step::position() const {
  switch (kind) {
  case Kind::Call: return PositionKind::Call;
  case Kind::Return: return PositionKind::Return;
  case Kind::Unwind: return PositionKind::Unwind;
  case Kind::Mark: return PositionKind::Mark;
  case Kind::Denied: return PositionKind::Denied;
  default: return std::nullopt;
  }
}

} // namespace caretaker
