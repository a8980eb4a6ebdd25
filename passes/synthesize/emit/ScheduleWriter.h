#pragma once

#include "spec/nested/Schedule.h"
#include "synthesize/Controller.h"
#include "synthesize/emit/Arguments.h"

namespace caretaker::synthesis {

/// C that tells whether an `IsScheduled` test holds.
std::string scheduleTest(const Expression &test);

/// Writes the generators of the schedules that a controller's machines use, and the statements that
/// step them.
class ScheduleWriter {
public:
  explicit ScheduleWriter(const Controller &controller);

  size_t size() const { return schedules.size(); }
  /// Adds the hooks of the calls that may step a schedule.
  void addHooks(std::set<Hook> &hooks) const;
  /// Adds the sites at which a hook has to run for them.
  void addSites(const Hook &hook, std::set<Site> &sites) const;
  /// These come after all else that the hook does, since tests ask for the next letter.
  std::string statements(const Hook &hook, Arguments &arguments) const;
  std::string tables() const;

  /// Fails if an inserted call could step a schedule after the controller has looked at it.
  llvm::Error checkInsertions() const;

private:
  bool mayStep(FunctionId function, PatternKind kind) const;

  const Controller &controller;
  const ProgramIndex &index;
  std::vector<const Schedule *> schedules;
};

} // namespace caretaker::synthesis
