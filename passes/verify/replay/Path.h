#pragma once

#include "abstract/Question.h"
#include "abstract/Step.h"

namespace caretaker {

/// Ids start at 1, so that 0 can be the origin of a cell that no event made.
using EventId = Id<struct EventTag>;
using ActivationId = Id<struct ActivationTag>;

/// One instruction that a run executes, or one step of a call.
struct Event {
  /// Silent for an instruction, whose `site` is then all that is set.
  Step step;
  /// The activation of `step.site`.
  ActivationId activation;
  /// For a Call, Return or Unwind: the callee's activation, if its body is entered.
  ActivationId callee;
  /// For a step of a call: the call's first event.
  EventId start;
  /// For a Phi, where control came from.
  InstructionId jump;
  /// The calls open around it.
  uint32_t depth = 0;

  bool isInstruction() const { return step.kind == Step::Kind::Silent; }
};

/// A run of an arena with the instructions that the arena skipped filled in. A skipped call is a
/// Pass.
struct RunPath {
  IdVector<EventId, Event> events;
  /// For each activation, the Call event that starts it.
  IdVector<ActivationId, EventId> activations;
  /// For each of the run's steps, the number of events before it.
  std::vector<size_t> eventsBefore;
  bool startsAtMain = false;
};

/// Takes the shortest way through the code that the arena skipped.
llvm::Expected<RunPath> expandRun(const Question &question, llvm::ArrayRef<Step> run,
                                  Budget &budget);

} // namespace caretaker
