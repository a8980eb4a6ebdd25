#pragma once

#include "abstract/Step.h"
#include "synthesize/machine/Dispatch.h"
#include "synthesize/machine/Transducer.h"

#include <set>

namespace caretaker::synthesis {

/// A kind of place at which generated code runs.
struct Hook {
  /// Call, Return, Unwind, Offer, Decide, Denied, Mark, Land or End.
  Step::Kind kind = Step::Kind::Call;
  FunctionId callee;
  /// For Offer, Decide and Denied, an index into the spec's permissions.
  uint32_t permission = 0;
  std::string mark;
  /// The call is made by code that is not ours to weave.
  bool isOutOfReach = false;

  friend auto operator<=>(const Hook &, const Hook &) = default;
};

/// The outputs of a hook, other than an Offer's, whose output is the option to take.
enum Output : uint8_t { Fine, Broken, Forget };

/// What one machine does at one hook.
struct Table {
  /// The inputs of `dispatch` are these, then the machine's counters, then `tests`.
  enum Input : uint8_t { SiteInput, OptionInput, FirstCounter };

  Hook hook;
  Transducer::Operation operation = Transducer::Operation::Move;
  /// Where the machine runs, unless the hook is inside a function's body. None is an inserted call.
  std::set<Site> sites;
  std::vector<const Pattern *> tests;
  Dispatch dispatch;
  bool hasOutput = false;
};

struct DepthCounter {
  /// The least depth of each zone. A zone's index is the value of the input.
  std::vector<uint64_t> leastDepths;
  /// The functions that it counts, and for the body-less ones, where.
  std::map<FunctionId, std::set<Site>> frames;
};

/// One transducer of a controller, ready to be written out.
struct Machine {
  enum class Role : uint8_t { Controls, WatchesRule, WatchesAssumption };
  Role role = Role::Controls;
  /// One, unless it controls rules without objects.
  std::vector<const Rule *> rules;

  StackForm form = StackForm::None;
  uint32_t states = 1;
  uint32_t symbols = 0;
  /// Of the strategy that it was made from.
  uint32_t statesBefore = 0;
  uint32_t symbolsBefore = 0;
  std::map<FunctionId, uint32_t> initialStates;

  /// The site of each value of `Table::SiteInput`. The first is none.
  std::vector<Site> sites;
  /// Those that no table reads have no frames.
  std::vector<DepthCounter> counters;
  /// Empty if the machine has nothing to do.
  std::vector<Table> tables;
  /// The calls of functions with bodies at which it can report or step in.
  std::set<std::pair<Site, FunctionId>> alarmSites;
  /// The functions with bodies that its rule names, and in which something else happens.
  std::set<FunctionId> enclosingFunctions;
  /// Whether a longjmp can skip a frame, or arrive anywhere.
  bool seesJumps = false;
  /// Whether it keeps silent at some end of a run that may have broken the rule.
  bool overlooksEnds = false;

  bool hasObjects() const { return !rules.front()->object.empty(); }
};

} // namespace caretaker::synthesis
