#include "verify/Check.h"
#include "ProgramOptions.h"
#include "ReportOptions.h"
#include "SpecOptions.h"
#include "commands/Commands.h"
#include "verify/Variants.h"

#include <cstdio>

namespace caretaker {
namespace {

struct CheckedProgram {
  /// Empty if an earlier program stands for this one.
  std::vector<RuleResult> results;
  std::vector<std::string> functions;
};

struct CheckCommand {
  SpecOptions specs;
  ProgramOptions programs;
  ReportOptions reports;
  CheckOptions options;
  bool isVerbose = false;

  /// Checks programs that have the same `main`, and of those that run alike only the first.
  llvm::Error check(Build &build, std::vector<size_t> family, const Spec &spec,
                    llvm::MutableArrayRef<CheckedProgram> checked) const {
    auto link = [&](size_t number) -> llvm::Expected<Program> {
      CARETAKER_TAKE(Program program, build.link(number));
      checked[number].functions.clear();
      for (const Function &function : program.functions)
        checked[number].functions.push_back(function.name);
      return program;
    };
    while (!family.empty()) {
      size_t first = family.front();
      CARETAKER_TAKE(Program program, link(first));
      std::vector<size_t> others;
      for (size_t number : llvm::drop_begin(family)) {
        CARETAKER_TAKE(Program variant, link(number));
        if (!runAlike(program, std::move(variant), spec, options.entries))
          others.push_back(number);
        else if (options.log)
          options.log(build.name(number) + " runs as " + build.name(first) + " does");
      }
      CheckOptions own = options;
      own.programName = build.name(first);
      CARETAKER_TAKE(checked[first].results, checkProgram(program, spec, own));
      family = std::move(others);
    }
    return llvm::Error::success();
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
    std::vector<std::vector<size_t>> families = build.families();
    workers.forEach(families.size(), [&](size_t turn) {
      failures[families[turn].front()] = check(build, families[turn], spec, checked);
    });
    llvm::Error first = llvm::Error::success();
    for (std::optional<llvm::Error> &failure : failures)
      if (failure && first)
        llvm::consumeError(std::move(*failure));
      else if (failure)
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
