#include "verify/Check.h"
#include "ProgramOptions.h"
#include "ReportOptions.h"
#include "SpecOptions.h"
#include "commands/Commands.h"

#include <cstdio>

namespace caretaker {
namespace {

struct CheckCommand {
  SpecOptions specs;
  ProgramOptions programs;
  ReportOptions reports;
  CheckOptions options;
  bool isVerbose = false;

  llvm::Expected<ExitStatus> run() {
    CARETAKER_TAKE(Spec spec, specs.load());
    CARETAKER_TRY(reports.prepare(spec));
    CARETAKER_TAKE(Build build, programs.loadAll());
    options.threads = programs.threads();
    if (isVerbose)
      options.log = [](const std::string &line) { std::fputs((line + "\n").c_str(), stderr); };

    std::vector<RuleResult> results;
    std::vector<std::string> functions;
    for (size_t number = 0; number < build.size(); ++number) {
      CARETAKER_TAKE(Program program, build.link(number));
      for (const Function &function : program.functions)
        functions.push_back(function.name);
      CARETAKER_TAKE(std::vector<RuleResult> own, checkProgram(program, spec, options));
      if (number == 0)
        results = std::move(own);
      else
        for (auto [merged, result] : llvm::zip(results, own))
          mergeResult(merged, std::move(result));
    }
    printAbsentFunctions(spec, functions);
    return reports.emit(std::move(results));
  }
};

} // namespace

void addCheckCommand(Command &program) {
  auto check = std::make_shared<CheckCommand>();
  Command command = program.subcommand("check", "Prove each rule, or show a run that breaks it");
  check->specs.declare(command);
  check->programs.declare(command);
  command.option("--entry", check->options.entries,
                 "Start runs at this function, in place of the spec's entries or main");
  command.option("--budget", check->options.budget,
                 "The steps of work that one object of one rule may take before it is unknown");
  command.flag("-v,--verbose", check->isVerbose, "Log each round of refinement");
  check->reports.declare(command);
  command.examples("  caretaker check main.c util.c -- -Iinclude\n"
                   "  caretaker check -s rules.caret -p build --format sarif -o caretaker.sarif\n"
                   "  caretaker check -s locks --explain ./server");
  command.onRun([check] { return check->run(); });
}

} // namespace caretaker
