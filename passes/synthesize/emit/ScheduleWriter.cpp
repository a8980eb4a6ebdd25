#include "synthesize/emit/ScheduleWriter.h"

#include "higher/MachineToC.h"
#include "spec/Property.h"
#include "support/Format.h"
#include "support/Quote.h"
#include "synthesize/emit/CText.h"

#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

namespace caretaker::synthesis {
namespace {

std::string symbolOf(llvm::StringRef key) {
  return fmt::format("ct_schedule_{}_{:08x}", cIdentifierPart(key.rsplit(':').second),
                     static_cast<uint32_t>(llvm::xxh3_64bits(key)));
}

bool names(const Pattern &step, PatternKind kind, llvm::StringRef function) {
  return step.kind == kind && step.matchesName(function);
}

} // namespace

std::string scheduleTest(const Expression &test) {
  return fmt::format("(ct_next_letter(&{}) == {})", symbolOf(test.text), test.value);
}

ScheduleWriter::ScheduleWriter(const Controller &controller)
    : controller(controller), index(*controller.index) {
  std::set<llvm::StringRef> keys;
  auto addThoseOf = [&](const Rule &rule) {
    for (const std::shared_ptr<const Schedule> &schedule : rule.property->schedules)
      if (keys.insert(schedule->key).second)
        schedules.push_back(schedule.get());
  };
  for (const Machine &machine : controller.machines)
    for (const Rule *rule : machine.rules)
      addThoseOf(*rule);
  // A machine may also make the tests of the assumptions that it relies on.
  if (!controller.machines.empty())
    llvm::for_each(controller.spec->assumptions, addThoseOf);
}

bool ScheduleWriter::mayStep(FunctionId function, PatternKind kind) const {
  return llvm::any_of(schedules, [&](const Schedule *schedule) {
    return llvm::any_of(schedule->steps, [&](const Pattern *step) {
      return names(*step, kind, index.function(function).name);
    });
  });
}

void ScheduleWriter::addHooks(std::set<Hook> &hooks) const {
  for (FunctionId function : index.reachable())
    if (mayStep(function, PatternKind::Call))
      hooks.insert({Step::Kind::Call, function});
}

void ScheduleWriter::addSites(const Hook &hook, std::set<Site> &sites) const {
  if (hook.kind != Step::Kind::Call || !hook.callee || !mayStep(hook.callee, PatternKind::Call))
    return;
  for (const Invocation &call : index.invocations(hook.callee))
    sites.insert(call.cause == Cause::Instruction ? call.site : Site());
}

std::string ScheduleWriter::statements(const Hook &hook, Arguments &arguments) const {
  if (hook.kind != Step::Kind::Call && hook.kind != Step::Kind::Denied)
    return "";
  PatternKind kind = hook.kind == Step::Kind::Call ? PatternKind::Call : PatternKind::Denied;
  std::string text;
  for (const Schedule *schedule : schedules) {
    std::vector<std::string> tests;
    for (const Pattern *step : schedule->steps)
      if (names(*step, kind, index.function(hook.callee).name))
        tests.push_back(arguments.test(*step));
    if (tests.empty())
      continue;
    if (!llvm::is_contained(tests, "1"))
      text += fmt::format("if (({}))\n  ", llvm::join(tests, ") || ("));
    text += fmt::format("ct_fire(&{});\n", symbolOf(schedule->key));
  }
  return text;
}

std::string ScheduleWriter::tables() const {
  std::string text;
  for (auto [number, schedule] : llvm::enumerate(schedules)) {
    std::string symbol = symbolOf(schedule->key);
    text += cComment(fmt::format("The schedule {}, whose letters are, from 0: {}", schedule->name,
                                 llvm::join(schedule->generator.letters, ", ")));
    text += "\n" + moveTablesAsC(schedule->generator, symbol, "ct_generator_move");
    text += fmt::format("static const struct ct_schedule {0} __attribute__((unused)) = {{\n"
                        "  {1}, {2}, {0}_first_move, {0}_moves, {0}_pushed}};\n\n",
                        symbol, number, quoteForC(schedule->name));
  }
  return text;
}

llvm::Error ScheduleWriter::checkInsertions() const {
  for (const Permission &permission : controller.spec->permissions) {
    if (permission.kind != Permission::Kind::InsertBefore || schedules.empty() ||
        controller.isMonitor)
      continue;
    auto steps = [&](FunctionId function) {
      return mayStep(function, PatternKind::Call) || mayStep(function, PatternKind::Denied);
    };
    auto isOffered = [&](FunctionId function) {
      return permission.pattern.matchesName(index.function(function).name) && steps(function);
    };
    if (llvm::none_of(index.reachable(), isOffered))
      continue;
    llvm::SetVector<FunctionId> reached;
    reached.insert(findFunction(index.program(), permission.inserted));
    for (size_t next = 0; next < reached.size(); ++next)
      reached.insert(index.callees(reached[next]).begin(), index.callees(reached[next]).end());
    if (llvm::any_of(reached, steps))
      return inputError(permission.place,
                        fmt::format("'{}' may step a schedule, so it cannot be inserted before a "
                                    "call that does too",
                                    permission.inserted));
  }
  return llvm::Error::success();
}

} // namespace caretaker::synthesis
