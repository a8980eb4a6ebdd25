#pragma once

#include "synthesize/Controller.h"
#include "synthesize/emit/Arguments.h"
#include "synthesize/emit/Names.h"
#include "synthesize/emit/ScheduleWriter.h"

namespace caretaker::synthesis {

/// The generated function that some statements are for.
struct HookContext {
  Arguments arguments;
  /// The sites that call it; only none if it is inside a function's body.
  std::set<Site> sites;
  /// The number of the place to report, as C.
  std::string place = "site";
  /// Set once the statements choose a row by the site.
  bool readsSite = false;
};

/// Writes the tables of a controller's machines, and the statements that step through them.
class StepWriter {
public:
  StepWriter(const Controller &controller, Names &names);

  /// Every site at which some machine does something at the hook.
  std::set<Site> sitesOf(const Hook &hook) const;
  /// Every hook at which some machine or counter does something.
  std::set<Hook> hooks() const;
  /// The statements for a hook. Those for an Offer raise `option`; those for a Decide read it.
  std::string statements(const Hook &hook, HookContext &context);

  /// The macros that ct_state.h asks for. `maxOption` is the greatest output of an Offer.
  std::string configuration(uint32_t maxOption) const;
  /// The rows that the statements so far use, and `ct_machines`.
  std::string tables();
  size_t depthCount() const { return depthCounters.size(); }
  const ScheduleWriter &schedules() const { return scheduleWriter; }
  bool keepsFrames() const { return !recordedFrames.empty(); }

private:
  struct Writing {
    size_t machine;
    const Table &table;
    HookContext &context;
    /// The key of the object that the row is for; empty for all others.
    std::string object;
  };

  std::string rowName(size_t machine, const Table &table, const Row &row);
  std::string rowExpression(const Writing &writing, const Dispatch &node);
  std::string condition(const Writing &writing, uint32_t input, const Dispatch &branch);
  std::string isAmong(const std::set<Site> &sites);
  std::string stepOnce(const Writing &writing);
  std::string stepEach(Writing writing);
  bool heightCountsFrames(const Machine &machine) const;
  std::string bookkeeping(const Hook &hook);
  std::string fixedRow(size_t machine, Step::Kind kind);

  const Controller &controller;
  Names &names;
  ScheduleWriter scheduleWriter{controller};
  std::map<Hook, std::vector<std::pair<size_t, const Table *>>> tablesOfHook;
  /// Those in use, numbered as in `ct_now.depth`.
  std::vector<const DepthCounter *> depthCounters;
  std::set<FunctionId> recordedFrames;
  /// A machine whose height is the number of those frames, which then need no counter of their own.
  std::optional<size_t> frameMachine;
  std::map<std::pair<size_t, std::string>, std::string> rowNames;
  std::string rows;
};

} // namespace caretaker::synthesis
