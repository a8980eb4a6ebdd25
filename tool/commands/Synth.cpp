#include "ProgramOptions.h"
#include "SpecOptions.h"
#include "commands/Commands.h"
#include "report/Text.h"
#include "support/Format.h"
#include "synthesize/Synthesize.h"

#include <llvm/Support/raw_ostream.h>

namespace caretaker {
namespace {

struct SynthOptions {
  SpecOptions spec;
  ProgramOptions program;
  SynthesisOptions synthesis;
  std::string folder;
};

void printDefeat(const Synthesis &result) {
  llvm::outs() << "no controller exists\n";
  Sources sources;
  for (auto [number, defeat] : llvm::enumerate(result.defeats))
    llvm::outs() << renderFinding(
        defeat.play, number == 0 ? "error" : "note",
        fmt::format("{} '{}'", number == 0 ? "the program can break" : "it can also break",
                    fmt::join(defeat.rules, "' or '")),
        sources);
  if (result.suggestions.empty()) {
    llvm::outs() << "found no `may` lines that would give a controller\n";
    return;
  }
  llvm::outs() << "there is a controller if the spec also says:\n";
  for (const std::string &line : result.suggestions)
    llvm::outs() << "  " << printable(line) << "\n";
}

llvm::Expected<ExitStatus> run(SynthOptions &options) {
  if (options.spec.sources.empty())
    return inputError("synth needs a spec; name one with -s");
  CARETAKER_TRY(checkControllerFolder(options.folder));
  CARETAKER_TAKE(Spec spec, options.spec.load());
  CARETAKER_TAKE(Program program, options.program.load());
  for (const std::string &warning : declareInsertedFunctions(program, spec))
    llvm::errs() << warning;
  std::vector<std::string> names;
  for (const Function &function : program.functions)
    names.push_back(function.name);
  printAbsentFunctions(spec, names);

  options.synthesis.threads = options.program.threads();
  CARETAKER_TAKE(Synthesis result, synthesize(program, spec, options.synthesis));
  if (!result.files) {
    printDefeat(result);
    return ExitStatus::No;
  }
  CARETAKER_TRY(writeControllerFolder(options.folder, *result.files));
  llvm::outs() << fmt::format("wrote a {} to {}\n",
                              options.synthesis.isMonitor ? "monitor" : "controller",
                              printable(options.folder));
  for (llvm::StringRef line : llvm::split(llvm::StringRef(result.files->summary).rtrim(), '\n'))
    llvm::outs() << printable(line) << "\n";
  return ExitStatus::Yes;
}

} // namespace

void addSynthCommand(Command &program) {
  auto options = std::make_shared<SynthOptions>();
  Command command = program.subcommand(
      "synth", "Write a controller that makes the program keep its rules, or a monitor");
  options->spec.declare(command);
  options->program.declare(command);
  command.required("-o,--output", options->folder, "The folder to write the controller to");
  command.flag("--monitor", options->synthesis.isMonitor,
               "Only report broken rules at run time; never step in");
  command.flag("--call-graph", options->synthesis.usesCallGraph,
               "Look only at who may call whom: quick on large programs, but with more hooks");
  command.option("--entry", options->synthesis.entries, "A function at which runs start");
  command.option("--budget", options->synthesis.budget, "The steps that one game may take");
  command.examples("  caretaker synth -s sandbox.caret main.c -o controller\n"
                   "  caretaker cc --weave controller -O2 main.c -o program");
  command.onRun([options] { return run(*options); });
}

} // namespace caretaker
