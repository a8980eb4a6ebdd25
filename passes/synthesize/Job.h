#pragma once

#include "abstract/Precision.h"
#include "synthesize/Controller.h"
#include "synthesize/Synthesize.h"

namespace caretaker::synthesis {

/// Where a permission is used.
struct OfferPlace {
  uint32_t permission = 0;
  FunctionId callee;
  Site site;
  friend auto operator<=>(const OfferPlace &, const OfferPlace &) = default;
};

/// The game from which one machine is made.
struct Job {
  const ProgramIndex *index = nullptr;
  Machine::Role role = Machine::Role::Controls;
  /// The machine's own rules, then the assumptions that it may rely on.
  std::vector<const RuleWord *> words;
  size_t rules = 0;
  std::vector<const Permission *> permissions;
  /// The options that the controller may take without this machine's asking, and those that it may
  /// take only if the call does not name the machine's object.
  std::set<std::pair<OfferPlace, uint32_t>> overruled;
  std::set<std::pair<OfferPlace, uint32_t>> overruledForOthers;
  uint64_t budget = 0;
  /// How much of it one game of this run may take.
  uint64_t stepLimit = 0;
  /// Play on `makeCallGraphArena`. A loss then proves nothing.
  bool usesCallGraph = false;
  /// Only the winner is wanted.
  bool isProbe = false;
  /// See `runJobWithWindows`. A victory then proves nothing.
  bool excusesForgetting = false;

  /// These grow as the job runs, and a second run starts from them.
  Precision precision = Precision();
  uint32_t window = 0;
  /// Of the latest run.
  unsigned rounds = 0;
  uint64_t stepsSpent = 0;

  bool hasObjects() const { return !words.front()->rule().object.empty(); }
};

struct Victory {
  Machine machine;
  std::vector<Intervention> interventions;
  /// Where it steps in for an object that the call does not name, or not as its only one.
  std::set<OfferPlace> stepsInForOthers;
  /// Some run that calls for stepping in could be neither confirmed nor refuted.
  bool mayBeNeedless = false;
  bool usesCallGraph = false;
};

struct Loss {
  std::vector<Defeat> defeats;
  /// The functions that the plays call, the last first.
  std::vector<FunctionId> callees;
};

struct JobResult {
  /// Nothing if the program wins.
  std::optional<Victory> victory;
  Loss loss;
};

/// Solves the game, refining the arena until the runs that decide it are feasible.
llvm::Expected<JobResult> runJob(Job &job);

} // namespace caretaker::synthesis
