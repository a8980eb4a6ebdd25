#include "verify/Check.h"
#include "ProgramOptions.h"
#include "ReportOptions.h"
#include "SpecOptions.h"
#include "commands/Commands.h"

#include <cstdio>

namespace caretaker {
namespace {

struct CheckedProgram {
  std::vector<RuleResult> results;
  std::vector<std::string> functions;
};

struct CheckCommand {
  SpecOptions specs;
  ProgramOptions programs;
  ReportOptions reports;
  CheckOptions options;
  bool isVerbose = false;

  llvm::Expected<CheckedProgram> check(Build &build, size_t number, const Spec &spec) const {
    CheckedProgram checked;
    CARETAKER_TAKE(Program program, build.link(number));
    for (const Function &function : program.functions)
      checked.functions.push_back(function.name);
    CheckOptions own = options;
    own.programName = build.name(number);
    CARETAKER_TAKE(checked.results, checkProgram(program, spec, own));
    return checked;
  }

  llvm::Expected<ExitStatus> run() {
    CARETAKER_TAKE(Spec spec, specs.load());
    CARETAKER_TRY(reports.prepare(spec));
    CARETAKER_TAKE(Build build, programs.loadAll());
    Workers workers(programs.threads());
    options.workers = &workers;
    options.cacheFolder = programs.cacheFolder();
    if (isVerbose)
      options.log = [](const std::string &line) { std::fputs((line + "\n").c_str(), stderr); };

    std::vector<CheckedProgram> checked(build.size());
    std::vector<std::optional<llvm::Error>> failures(build.size());
    std::vector<size_t> order = build.largestFirst();
    workers.forEach(order.size(), [&](size_t turn) {
      size_t number = order[turn];
      failures[number] = check(build, number, spec).moveInto(checked[number]);
    });
    llvm::Error first = llvm::Error::success();
    for (std::optional<llvm::Error> &failure : failures)
      if (first)
        llvm::consumeError(std::move(*failure));
      else
        first = std::move(*failure);
    CARETAKER_TRY(std::move(first));

    auto &[results, functions] = checked.front();
    for (CheckedProgram &other : llvm::drop_begin(checked)) {
      llvm::append_range(functions, other.functions);
      for (auto [merged, result] : llvm::zip(results, other.results))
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
