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

  /// Tracks all that contradictory constraints were computed from; failing that, raises levels.
  bool learnFrom(llvm::ArrayRef<size_t> constraints);
  bool learnFromValues(llvm::ArrayRef<EventId> events);

  /// Enters the calls that the path leaves by exit or longjmp without saying how.
  bool enterDivertingCalls();
  bool enterCalls(llvm::ArrayRef<EventId> calls);
  /// Enters those of the calls that are cheap to follow, and small functions that may not return.
  bool enterSmallCalls(llvm::ArrayRef<EventId> calls);

private:
  bool track(Site site);
  bool enter(FunctionId function);
  bool enterChainTo(FunctionId function, Behaviour::Flow flow);
  llvm::SmallVector<FunctionId> functionsRunBy(const Invocation &call) const;

  const ProgramIndex &index;
  const RunPath &path;
  const Replay &replay;
  const Precision &current;
  Precision &next;
};

} // namespace caretaker
