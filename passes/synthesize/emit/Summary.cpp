#include "synthesize/emit/Summary.h"

#include "support/Format.h"
#include "synthesize/emit/Names.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker::synthesis {
namespace {

/// controller.h lists them all.
constexpr size_t maxHooksNamed = 12;

std::string counted(size_t count, const char *noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

template <class Range> std::string quotedList(const Range &names) {
  return fmt::format("'{}'", fmt::join(names, "', '"));
}

std::string describe(const Machine &machine) {
  std::vector<std::string> rules;
  for (const Rule *rule : machine.rules)
    rules.push_back(rule->name);
  std::string text =
      fmt::format("{} {}: {}",
                  machine.role == Machine::Role::Controls      ? "enforces"
                  : machine.role == Machine::Role::WatchesRule ? "watches"
                                                               : "watches assumption",
                  quotedList(rules), counted(machine.states, "state"));
  text += machine.form == StackForm::None ? ", no stack"
          : machine.form == StackForm::Counter
              ? ", a counter"
              : fmt::format(", a stack of {}", counted(machine.symbols, "symbol"));
  if (size_t depths = llvm::count_if(
          machine.counters, [](const DepthCounter &counter) { return !counter.frames.empty(); }))
    text += depths == 1 ? ", a depth counter" : fmt::format(", {} depth counters", depths);
  if (machine.hasObjects())
    text += ", for each object";
  return fmt::format("{} (before simplifying: {}, {})\n", text,
                     counted(machine.statesBefore, "state"),
                     counted(machine.symbolsBefore, "stack symbol"));
}

std::string describe(const Controller &controller, const Intervention &one) {
  const Program &program = controller.index->program();
  const Permission &permission = controller.spec->permissions[one.permission];
  const std::string &callee = program.functions[one.callee].name;
  std::vector<std::string> actions;
  for (uint32_t option : one.options)
    if (option != 0)
      actions.push_back(describeAction(permission, callee, option));
  std::string where = one.site ? fmt::format("{}: in {}", describePlace(program, one.site),
                                             program.functions[one.site.function].name)
                               : "when called from outside the program";
  std::string why = permission.kind == Permission::Kind::Choose
                        ? "an earlier choice would let the program break"
                    : one.looksAhead ? "the program could otherwise go on to break"
                                     : "the call would otherwise break";
  return fmt::format("  {}, {}{}: {} {}\n", where, one.options.contains(0) ? "may " : "will ",
                     llvm::join(actions, " or "), why, quotedList(one.rules));
}

} // namespace

std::string summarize(const Controller &controller, llvm::ArrayRef<std::string> hooks) {
  std::string text;
  for (const Machine &machine : controller.machines)
    text += describe(machine);
  for (const Rule *rule : controller.provedRules)
    text += fmt::format("'{}' holds without a hook\n", rule->name);

  text +=
      hooks.empty() ? "no hooks" : "hooks: " + llvm::join(hooks.take_front(maxHooksNamed), ", ");
  if (hooks.size() > maxHooksNamed)
    text += fmt::format(" and {} more", hooks.size() - maxHooksNamed);
  text += "\n";
  if (!controller.isMonitor)
    text += controller.interventions.empty() ? "it never steps in\n" : "it steps in:\n";
  for (const Intervention &one : controller.interventions)
    text += describe(controller, one);
  for (const std::string &note : controller.notes)
    text += fmt::format("note: {}\n", note);
  return text;
}

} // namespace caretaker::synthesis
