#pragma once

#include "abstract/Precision.h"
#include "abstract/Question.h"

#include <llvm/ADT/BitVector.h>

namespace caretaker {

class FunctionSlice;

/// The parts of a program that a question and a precision make an arena look at.
class Slice {
public:
  /// Both must outlive the slice.
  Slice(const Question &question, const Precision &precision);
  ~Slice();

  const Question &question() const { return asked; }
  const Precision &precision() const { return given; }

  /// Whether a watched word needs the call and its return.
  bool observes(const Invocation &call) const { return observes(call, true); }
  /// Whether the question needs something that happens at or under this call.
  bool isRelevant(Site call) const { return relevantSites.contains(call); }
  /// Whether the function has a relevant call.
  bool isRelevant(FunctionId function) const { return relevantFunctions[function.index()]; }
  /// For each function, whether something that happens at or under its call matters even to a run
  /// that has no object yet.
  llvm::BitVector relevantWithoutObject() const;
  /// Whether the arena runs the function's body, rather than summing it up in one step.
  bool enters(FunctionId function) const {
    return function && (isRelevant(function) || given.entered.contains(function));
  }
  /// Whether the function matters only by running unknown code. Where unknown code calls it back it
  /// need not be entered, since the outer code may itself do all that the inner code may.
  bool isRelay(FunctionId function) const { return !relays.empty() && relays[function.index()]; }
  /// Whether the call's pointer may lead to unknown code instead, which may call the same function
  /// back and so make the same words.
  bool isCoveredByOutside(const Invocation &call) const;
  bool isTracked(Site site) const { return given.tracked.contains(site); }
  /// Whether exit handlers and destructors have to be run.
  bool followsExit() const { return hasRelevantExit; }
  /// Whether the instruction may write memory that a tracked instruction reads.
  bool mayWriteTracked(Site site) const;

  /// Whether another thread or a handler may change what the arena reads or copies.
  bool readsSharedMemory() const;
  /// The calls that `observes` is true of.
  llvm::ArrayRef<Invocation> observed() const { return observedCalls; }
  FunctionSlice &of(FunctionId function);

private:
  void findRelevant();
  void findRelays();
  void findTrackedRegions();
  void addRelevant(Site call, bool needsObject = false);
  /// Marks its callers too, but with `crossing` only those from which an object may cross to it.
  void addRelevant(FunctionId function, const Confinement *crossing = nullptr);
  /// Without the object, only the tests that do not speak of it can match.
  bool observes(const Invocation &call, bool hasObject) const;
  bool mayMatch(const RuleWord &word, ClassId subject, const Invocation &call,
                bool hasObject) const;

  const Question &asked;
  const Precision &given;
  const ProgramIndex &index;
  std::vector<Invocation> observedCalls;
  llvm::DenseSet<Site> relevantSites;
  llvm::BitVector relevantFunctions;
  /// For each function, whether some word has letters for it.
  llvm::BitVector isWatched;
  UpwardWalk walk;
  /// Those with a call that is relevant in itself.
  std::vector<FunctionId> sources;
  /// Those that are relevant in themselves to a run without the object.
  std::vector<FunctionId> sourcesWithoutObject;
  llvm::BitVector relays;
  std::vector<RegionId> trackedRegions;
  bool hasRelevantExit = false;
  llvm::DenseMap<FunctionId, std::unique_ptr<FunctionSlice>> functions;
};

} // namespace caretaker
