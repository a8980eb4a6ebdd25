#include "synthesize/emit/Steps.h"

#include "support/Format.h"
#include "synthesize/emit/CText.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker::synthesis {
namespace {

using Kind = Step::Kind;
using Operation = Transducer::Operation;

/// Entries on one line of a row.
constexpr uint32_t entriesPerLine = 8;

bool isFrameHook(const Hook &hook) { return hook.kind == Kind::Call || hook.kind == Kind::Return; }

const char *nameOf(Kind kind) {
  switch (kind) {
  case Kind::Call: return "entering";
  case Kind::Return: return "leaving";
  case Kind::Unwind: return "a frame that longjmp skips";
  case Kind::Offer: return "deciding on";
  case Kind::Decide: return "having decided on";
  case Kind::Denied: return "having denied";
  case Kind::Mark: return "mark";
  case Kind::Land: return "the second return of setjmp";
  default: return "the end";
  }
}

std::string ruleNames(const Machine &machine) {
  return llvm::join(llvm::map_range(machine.rules,
                                    [](const Rule *rule) -> llvm::StringRef { return rule->name; }),
                    ", ");
}

} // namespace

StepWriter::StepWriter(const Controller &controller, Names &names)
    : controller(controller), names(names) {
  for (auto [index, machine] : llvm::enumerate(controller.machines)) {
    for (const Table &table : machine.tables)
      tablesOfHook[table.hook].emplace_back(index, &table);
    for (const DepthCounter &counter : machine.counters)
      if (!counter.frames.empty())
        depthCounters.push_back(&counter);
    if (machine.role != Machine::Role::Controls)
      recordedFrames.insert(machine.enclosingFunctions.begin(), machine.enclosingFunctions.end());
  }
  for (auto [index, machine] : llvm::enumerate(controller.machines))
    if (heightCountsFrames(machine))
      frameMachine = index;
}

bool StepWriter::heightCountsFrames(const Machine &machine) const {
  std::set<FunctionId> pushed;
  std::set<FunctionId> popped;
  for (const Table &table : machine.tables) {
    if (table.operation == Operation::Push)
      pushed.insert(table.hook.callee);
    // A report at a return names the frame that returns, which the height no longer counts.
    if (table.operation >= Operation::Pop && table.hasOutput)
      return false;
    if (table.operation == Operation::Pop)
      popped.insert(table.hook.callee);
  }
  return keepsFrames() && !machine.hasObjects() && pushed == recordedFrames && popped == pushed;
}

std::set<Hook> StepWriter::hooks() const {
  std::set<Hook> all;
  auto addFrame = [&](FunctionId callee) {
    all.insert({{Kind::Call, callee}, {Kind::Return, callee}});
  };
  for (const auto &[hook, tables] : tablesOfHook)
    all.insert(hook);
  for (const DepthCounter *counter : depthCounters)
    for (const auto &[callee, sites] : counter->frames)
      addFrame(callee);
  for (FunctionId callee : recordedFrames)
    addFrame(callee);
  scheduleWriter.addHooks(all);
  return all;
}

std::set<Site> StepWriter::sitesOf(const Hook &hook) const {
  std::set<Site> sites;
  auto addTables = [&](const Hook &of) {
    if (auto found = tablesOfHook.find(of); found != tablesOfHook.end())
      for (auto [machine, table] : found->second)
        sites.insert(table->sites.begin(), table->sites.end());
  };
  addTables(hook);
  scheduleWriter.addSites(hook, sites);
  if (!isFrameHook(hook))
    return sites;
  for (const DepthCounter *counter : depthCounters) {
    if (auto found = counter->frames.find(hook.callee); found != counter->frames.end()) {
      // Both hooks count wherever they run, so they have to run in the same places.
      sites.insert(found->second.begin(), found->second.end());
      addTables({Kind::Call, hook.callee});
      addTables({Kind::Return, hook.callee});
    }
  }
  if (recordedFrames.contains(hook.callee))
    sites.insert(Site());
  return sites;
}

/// What does not matter leaves the state as it is.
std::string StepWriter::rowName(size_t index, const Table &table, const Row &row) {
  const Machine &machine = controller.machines[index];
  if (machine.hasObjects() && table.operation == Operation::Move &&
      llvm::all_of(row, [](const auto &entry) {
        return entry.second.next == entry.first.second && entry.second.output == 0;
      }))
    return "ct_no_row";

  bool pops = table.operation >= Operation::Pop;
  std::string text;
  for (uint32_t symbol = 0; symbol < (pops ? machine.symbols : 1); ++symbol) {
    for (uint32_t state = 0; state < machine.states; ++state) {
      auto found = row.find({symbol, state});
      RowEntry entry = found == row.end() ? RowEntry{state} : found->second;
      text += fmt::format("{}{{{}, {}, {}}},", state % entriesPerLine ? " " : "\n  ", entry.next,
                          entry.pushed, entry.output);
    }
    if (pops)
      text += fmt::format(" /* symbol {} */", symbol);
  }
  auto [at, isNew] = rowNames.try_emplace({index, text}, fmt::format("ct_row_{}", rowNames.size()));
  if (isNew) {
    const Hook &hook = table.hook;
    std::string subject = hook.callee ? controller.index->function(hook.callee).name : hook.mark;
    rows += fmt::format("{}\nstatic const struct ct_step {}[] = {{{}\n}};\n\n",
                        cComment(fmt::format("Machine {}: {}{}{}", index, nameOf(hook.kind),
                                             subject.empty() ? "" : " ", subject)),
                        at->second, text);
  }
  return at->second;
}

std::string StepWriter::isAmong(const std::set<Site> &sites) {
  std::vector<std::string> tests;
  for (Site site : sites)
    tests.push_back(fmt::format("site == {}", names.numberOf(site)));
  return llvm::join(tests, " || ");
}

/// Whether the input leads to the branch, given that it leads to no later one.
std::string StepWriter::condition(const Writing &writing, uint32_t input, const Dispatch &branch) {
  const Machine &machine = controller.machines[writing.machine];
  if (input == Table::SiteInput) {
    writing.context.readsSite = true;
    std::set<Site> sites;
    for (uint32_t value : branch.values)
      sites.insert(machine.sites[value]);
    return isAmong(sites);
  }
  if (input == Table::OptionInput)
    return fmt::format("option == {}", fmt::join(branch.values, " || option == "));
  if (size_t index = input - Table::FirstCounter; index < machine.counters.size()) {
    const DepthCounter &counter = machine.counters[index];
    return fmt::format("ct_now.depth[{}] >= {}u",
                       llvm::find(depthCounters, &counter) - depthCounters.begin(),
                       counter.leastDepths[branch.values.front()]);
  }
  const Pattern &test = *writing.table.tests[input - Table::FirstCounter - machine.counters.size()];
  if (!test.objectSlots.empty() && writing.object.empty())
    return "0";
  return writing.context.arguments.test(test, writing.object);
}

std::string StepWriter::rowExpression(const Writing &writing, const Dispatch &node) {
  if (node.branches.empty())
    return rowName(writing.machine, writing.table, node.row);
  std::string text;
  const Dispatch *otherwise = &node.branches.front();
  for (const Dispatch &branch : llvm::reverse(llvm::drop_begin(node.branches))) {
    std::string test = condition(writing, node.input, branch);
    if (test == "1") {
      otherwise = &branch;
      break;
    }
    if (test != "0")
      text += fmt::format("{} ? {}\n    : ", test, rowExpression(writing, branch));
  }
  return text.empty() ? rowExpression(writing, *otherwise)
                      : fmt::format("({}{})", text, rowExpression(writing, *otherwise));
}

std::string StepWriter::stepOnce(const Writing &writing) {
  std::string machine = fmt::format("&ct_machines[{}]", writing.machine);
  std::string row = rowExpression(writing, writing.table.dispatch);
  if (writing.table.hook.kind == Kind::Offer)
    return fmt::format("option = ct_greater(option, ct_ask({}, {}));\n", machine, row);
  Operation operation = writing.table.operation;
  std::string step = fmt::format("ct_{}({}, {})",
                                 operation == Operation::Move   ? "move"
                                 : operation == Operation::Push ? "push"
                                                                : "pop",
                                 machine, row);
  if (!writing.table.hasOutput)
    return step + ";\n";
  return fmt::format("ct_judge({}, {}, {});\n", machine, step, writing.context.place);
}

std::string StepWriter::stepEach(Writing writing) {
  const Machine &machine = controller.machines[writing.machine];
  const Table &table = writing.table;
  Arguments &arguments = writing.context.arguments;
  auto isBirth = [&](const Pattern *test) {
    Kind kind = table.hook.kind;
    return llvm::is_contained(machine.rules.front()->births, test) &&
           (test->kind == PatternKind::Return   ? kind == Kind::Return
            : test->kind == PatternKind::Denied ? kind == Kind::Denied
                                                : kind == Kind::Call || kind == Kind::Offer);
  };
  std::set<Slot> slots;
  for (auto [index, test] : llvm::enumerate(table.tests))
    if (!test->objectSlots.empty() &&
        (isBirth(test) ||
         table.dispatch.reads(Table::FirstCounter + machine.counters.size() + index)))
      slots.insert(test->objectSlots.front());

  std::string others = rowExpression(writing, table.dispatch);
  std::string text;
  for (Slot slot : slots) {
    writing.object = arguments.key(slot);
    std::vector<std::string> births;
    for (const Pattern *test : table.tests)
      if (isBirth(test))
        births.push_back(fmt::format("({})", arguments.test(*test, writing.object)));
    text +=
        fmt::format("  {{{}, {}, {}}},\n", writing.object, rowExpression(writing, table.dispatch),
                    births.empty() ? "0" : llvm::join(births, " || "));
  }
  if (!slots.empty())
    text = fmt::format("const struct ct_named named[] = {{\n{}}};\n", text);
  std::string operands =
      fmt::format("{}, {}, {}", others, slots.empty() ? "0" : "named", slots.size());
  if (table.hook.kind == Kind::Offer)
    text += fmt::format("option = ct_greater(option, ct_ask_each(&ct_machines[{}], {}));\n",
                        writing.machine, operands);
  else
    text += fmt::format("ct_step_each(&ct_machines[{}], {}, {}, {});\n", writing.machine,
                        table.operation == Operation::Move   ? "CT_MOVE"
                        : table.operation == Operation::Push ? "CT_PUSH"
                                                             : "CT_POP",
                        operands, writing.context.place);
  return slots.empty() ? text : fmt::format("{{\n{}}}\n", indented(text));
}

std::string StepWriter::bookkeeping(const Hook &hook) {
  bool enters = hook.kind == Kind::Call;
  std::string text;
  for (auto [index, counter] : llvm::enumerate(depthCounters))
    if (counter->frames.contains(hook.callee))
      text += fmt::format("{}ct_now.depth[{}];\n", enters ? "++" : "--", index);
  auto frame = recordedFrames.find(hook.callee);
  if (frame != recordedFrames.end() && enters)
    text += fmt::format("ct_name_frame({});\n", std::distance(recordedFrames.begin(), frame));
  if (frame != recordedFrames.end() && !frameMachine)
    text += fmt::format("{}ct_now.frame_count;\n", enters ? "++" : "--");
  return text;
}

std::string StepWriter::statements(const Hook &hook, HookContext &context) {
  std::string text = hook.kind == Kind::Call ? bookkeeping(hook) : "";
  if (auto found = tablesOfHook.find(hook); found != tablesOfHook.end()) {
    for (auto [machine, table] : found->second) {
      std::set<Site> sites;
      for (Site site : table->sites)
        if (context.sites.contains(site))
          sites.insert(site);
      if (sites.empty())
        continue;
      Writing writing{machine, *table, context};
      std::string step =
          controller.machines[machine].hasObjects() ? stepEach(writing) : stepOnce(writing);
      if (sites.size() < context.sites.size()) {
        context.readsSite = true;
        step = fmt::format("if ({})\n{}", isAmong(sites), indented(step));
      }
      text += step;
    }
  }
  text += scheduleWriter.statements(hook, context.arguments);
  return hook.kind == Kind::Return ? text + bookkeeping(hook) : text;
}

std::string StepWriter::configuration(uint32_t maxOption) const {
  uint32_t greatest = std::max<uint32_t>(maxOption, Forget);
  size_t stacks = 0;
  size_t objectTables = 0;
  for (const Machine &machine : controller.machines) {
    greatest = std::max({greatest, machine.states, machine.symbols});
    stacks += machine.form == StackForm::Stack;
    objectTables += machine.hasObjects();
  }
  std::string frameNames;
  for (FunctionId function : recordedFrames)
    frameNames += fmt::format(" {},", quoteForC(controller.index->function(function).name));
  bool hasMain = llvm::any_of(controller.index->entries(),
                              [](Entry entry) { return entry.kind == Entry::Kind::Main; });
  std::string frameCount = frameMachine ? fmt::format("height[{}]", *frameMachine) : "frame_count";
  return fmt::format(
      "typedef uint{}_t ct_cell;\n#define CT_MACHINES {}\n#define CT_STACKS {}\n"
      "#define CT_TABLES {}\n#define CT_DEPTHS {}\n#define CT_FRAME_NAMES{}\n"
      "#define CT_FRAME_COUNT ct_now.{}\n"
      "#define CT_WATCHES_END {:d}\n#define CT_SCHEDULES {}\n#define CT_HAS_MAIN {:d}\n",
      greatest <= UINT8_MAX    ? 8
      : greatest <= UINT16_MAX ? 16
                               : 32,
      controller.machines.size(), stacks, objectTables, depthCounters.size(), frameNames,
      frameCount, tablesOfHook.contains({Kind::End}), scheduleWriter.size(), hasMain);
}

std::string StepWriter::fixedRow(size_t machine, Kind kind) {
  for (const Table &table : controller.machines[machine].tables)
    if (table.hook.kind == kind)
      return rowName(machine, table, table.dispatch.row);
  return "ct_no_row";
}

std::string StepWriter::tables() {
  std::string machines;
  size_t stacks = 0;
  size_t objectTables = 0;
  for (auto [index, machine] : llvm::enumerate(controller.machines)) {
    const Rule &rule = *machine.rules.front();
    std::string unwind = fixedRow(index, Kind::Unwind);
    std::string end = fixedRow(index, Kind::End);
    machines += fmt::format(
        "  {{.index = {}, .form = {}, .scope = {}, .states = {}, .stack = {}, .table = {},\n"
        "   .kind = {}, .rule = {}, .message = {},\n   .unwind = {}, .end = {}}},\n",
        index,
        machine.form == StackForm::None      ? "CT_FINITE"
        : machine.form == StackForm::Counter ? "CT_COUNTER"
                                             : "CT_STACK",
        !machine.hasObjects() ? "CT_ONCE"
        : rule.births.empty() ? "CT_EACH_VALUE"
                              : "CT_EACH_BIRTH",
        machine.states, machine.form == StackForm::Stack ? stacks++ : 0,
        machine.hasObjects() ? objectTables++ : 0,
        machine.role == Machine::Role::WatchesAssumption ? "CT_ASSUMPTION_BROKEN"
                                                         : "CT_RULE_BROKEN",
        quoteForC(ruleNames(machine)), quoteForC(machine.rules.size() == 1 ? rule.message : ""),
        unwind, end);
  }
  return fmt::format(
      "{}static const struct ct_machine ct_machines[CT_AT_LEAST_ONE(CT_MACHINES)] = {{\n{}}};\n",
      rows, machines.empty() ? "  {.index = 0},\n" : machines);
}

} // namespace caretaker::synthesis
