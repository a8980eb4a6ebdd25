#pragma once

#include "verify/replay/Replay.h"

namespace caretaker {

/// Grows a precision by what a replay has shown. Each method returns whether `next` then knows more
/// of the path than the `current` precision, from which the path came.
class Refinement {
public:
  Refinement(const ProgramIndex &index, const RunPath &path, const Replay &replay,
             const Precision &current, Precision &next)
      : index(index), path(path), replay(replay), current(current), next(next) {}

  /// Tracks all that contradictory constraints were computed from. If that is nothing new, it
  /// puts a toll on their branch, and on those that chose their values.
  bool learnFrom(llvm::ArrayRef<size_t> constraints);
  bool learnFromValues(llvm::ArrayRef<EventId> events);

  /// Has searches leave out the runs that turn a loop forever, if it is a counted one that the path
  /// turns from this event on.
  bool learnFiniteLoops(EventId first);
  /// For when tracking has nothing to add: tracks the other tests of the values; else asks
  /// the solver; else raises the levels of their functions, and has the search try other ways a few
  /// times.
  bool tryHarder();

  /// Enters the calls that the path leaves by exit or longjmp without saying how.
  bool enterDivertingCalls(llvm::function_ref<bool(EventId)> isWanted);
  bool enterCalls(llvm::ArrayRef<EventId> calls);
  /// Enters those of the calls that are cheap to follow, and small functions that may not return.
  /// `isWanted`, if given, chooses among them.
  bool enterSmallCalls(llvm::ArrayRef<EventId> calls,
                       llvm::function_ref<bool(EventId)> isWanted = {});

private:
  void raiseToll(EventId branch);
  /// The last branch before a Phi.
  EventId choiceOf(EventId phi) const;
  bool track(Site site);
  bool enter(FunctionId function);
  bool enterChainTo(FunctionId function, Behaviour::Flow flow);
  llvm::SmallVector<FunctionId> functionsRunBy(const Invocation &call) const;

  const ProgramIndex &index;
  const RunPath &path;
  const Replay &replay;
  const Precision &current;
  Precision &next;
  llvm::SmallDenseSet<FunctionId> functions;
  llvm::SmallVector<Site> variables;
  llvm::SmallVector<EventId> choices;
  bool hasRelations = false;
  bool hasLowToll = false;
};

} // namespace caretaker
