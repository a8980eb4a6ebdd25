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
  /// An earlier program whose results stand for this one's.
  std::optional<size_t> sameAs;
  std::vector<RuleResult> results;
  std::vector<std::string> functions;
};

struct CheckCommand {
  SpecOptions specs;
  ProgramOptions programs;
  ReportOptions reports;
  CheckOptions options;
  bool isVerbose = false;

  /// Sets `sameAs` for each of these programs that runs as an earlier one does. An error in linking
  /// is left for its check to report.
  void compareVariants(Build &build, llvm::ArrayRef<size_t> family, const Spec &spec,
                       llvm::MutableArrayRef<CheckedProgram> checked) const {
    auto link = [&](size_t number) {
      return checked[number].sameAs ? std::nullopt
                                    : llvm::expectedToStdOptional(build.link(number));
    };
    for (; family.size() > 1; family = family.drop_front())
      if (std::optional<Program> program = link(family.front()))
        for (size_t number : family.drop_front())
          if (std::optional<Program> variant = link(number);
              variant && runAlike(*program, std::move(*variant), spec, options.entries))
            checked[number].sameAs = family.front();
  }

  llvm::Error check(Build &build, size_t number, const Spec &spec, CheckedProgram &checked) const {
    CARETAKER_TAKE(Program program, build.link(number));
    for (const Function &function : program.functions)
      checked.functions.push_back(function.name);
    CheckOptions own = options;
    own.programName = build.name(number);
    if (!checked.sameAs)
      return checkProgram(program, spec, own).moveInto(checked.results);
    if (options.log)
      options.log(own.programName + " runs as " + build.name(*checked.sameAs) + " does");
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
    workers.forEach(families.size(),
                    [&](size_t turn) { compareVariants(build, families[turn], spec, checked); });
    std::vector<size_t> order;
    for (llvm::ArrayRef<size_t> family : families)
      llvm::append_range(order, family);
    workers.forEach(order.size(), [&](size_t turn) {
      size_t number = order[turn];
      failures[number] = check(build, number, spec, checked[number]);
    });
    llvm::Error first = llvm::Error::success();
    for (std::optional<llvm::Error> &failure : failures)
      if (first)
        llvm::consumeError(std::move(*failure));
      else
        first = std::move(*failure);
    CARETAKER_TRY(std::move(first));

    auto &[sameAs, results, functions] = checked.front();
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
