#include "SpecOptions.h"
#include "commands/Commands.h"
#include "report/JsonText.h"
#include "report/Text.h"
#include "spec/Load.h"
#include "spec/Packs.h"
#include "spec/Picture.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/ADT/StringSet.h>

namespace caretaker {
namespace {

struct RulesOptions {
  SpecOptions specs;
  std::vector<std::string> moreSources;
  std::string format = "text";
  std::string output = "-";
  std::string printedPack;
  bool explains = false;
  uint64_t budget = Budget::defaultSteps;
};

std::string listAsText(const Spec &spec, const llvm::StringSet<> &defaults, bool explains) {
  size_t width = 0;
  for (const Rule &rule : spec.rules)
    width = std::max(width, rule.name.size());
  std::string text, heading;
  bool anyIsDefault = false;
  for (const Rule &rule : spec.rules) {
    if (const std::string &home = rule.pack.empty() ? rule.place.file : rule.pack; home != heading)
      text += printable(heading = home) + '\n';
    bool isDefault = !rule.pack.empty() && defaults.contains(rule.name);
    anyIsDefault |= isDefault;
    std::string line = fmt::format("  {} {:{}}  {}", isDefault ? '*' : ' ', rule.name, width,
                                   printable(rule.message));
    text += llvm::StringRef(line).rtrim().str() + '\n';
    if (explains && !rule.reason.empty())
      text += fmt::format("      {}\n", printable(rule.reason));
  }
  return text + (anyIsDefault ? "\n* runs when no spec is given\n" : "");
}

std::string listAsJson(const Spec &spec, const llvm::StringSet<> &defaults) {
  llvm::json::Array rules;
  for (const Rule &rule : spec.rules)
    rules.push_back(
        llvm::json::Object{{"name", jsonText(rule.name)},
                           {"pack", rule.pack},
                           {"default", !rule.pack.empty() && defaults.contains(rule.name)},
                           {"message", jsonText(rule.message)},
                           {"because", jsonText(rule.reason)}});
  return printJson([&](llvm::json::OStream &out) {
    out.value(llvm::json::Object{{"version", 1}, {"rules", std::move(rules)}});
  });
}

llvm::Expected<std::string> drawRules(const Spec &spec, uint64_t steps) {
  std::string text;
  for (const Rule &rule : spec.rules) {
    Budget budget(steps);
    CARETAKER_TAKE(std::string graph, drawMonitor(rule, budget));
    text += graph;
  }
  return text;
}

llvm::Expected<std::string> describe(RulesOptions options) {
  if (const std::string &name = options.printedPack; !name.empty()) {
    if (const ShippedFile *pack = findShippedFile(name + ".caret"))
      return pack->text.str();
    return inputError(
        fmt::format("there is no shipped pack '{}'{}", name, suggestion(name, packNames())));
  }
  SpecOptions &specs = options.specs;
  llvm::append_range(specs.sources, options.moreSources);
  bool listsAll = specs.sources.empty() && specs.selected.empty();
  CARETAKER_TAKE(Spec spec, listsAll ? loadSpec({}, {"*"}) : specs.load());
  if (options.format == "dot")
    return drawRules(spec, options.budget);
  CARETAKER_TAKE(Spec unasked, loadSpec({}));
  llvm::StringSet<> defaults;
  for (const Rule &rule : unasked.rules)
    defaults.insert(rule.name);
  return options.format == "json" ? listAsJson(spec, defaults)
                                  : listAsText(spec, defaults, options.explains);
}

} // namespace

void addRulesCommand(Command &program) {
  auto options = std::make_shared<RulesOptions>();
  Command command = program.subcommand("rules", "List the shipped rules, or those of a spec");
  command.option("specs", options->moreSources, "The same as -s");
  options->specs.declare(command);
  command.flag("--explain", options->explains, "Say why each rule matters");
  command.choice("--format", options->format, {"text", "json", "dot"},
                 "A list, or each rule's monitor for Graphviz");
  command.option("--print", options->printedPack, "Print the text of this shipped pack");
  command.option("--budget", options->budget, "The steps that drawing one rule may take");
  command.option("-o,--output", options->output, "Write to this file");
  command.examples("  caretaker rules locks --explain\n"
                   "  caretaker rules --print streams\n"
                   "  caretaker rules --rule mutex_relock --format dot | dot -Tsvg -o relock.svg");
  command.onRun([options]() -> llvm::Expected<ExitStatus> {
    CARETAKER_TAKE(std::string text, describe(*options));
    CARETAKER_TRY(writeFile(options->output, text));
    return ExitStatus::Yes;
  });
}

} // namespace caretaker
