#include "ProgramOptions.h"
#include "commands/Commands.h"
#include "model/Print.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

namespace caretaker {
namespace {

struct ModelOptions {
  ProgramOptions program;
  std::vector<std::string> functions;
  bool isSummary = false;
};

void summarize(const Program &program, llvm::StringRef name) {
  size_t bodies = 0;
  size_t instructions = 0;
  for (const Function &function : program.functions) {
    bodies += function.hasBody();
    instructions += function.body.size();
  }
  llvm::outs() << fmt::format("{}: {} functions, {} instructions\n", name, bodies, instructions);
  for (const Unit &unit : program.units)
    llvm::outs() << "  " << unit.path << '\n';
  for (const std::string &file : program.missingFiles)
    llvm::outs() << "  missing " << file << '\n';
}

llvm::Expected<ExitStatus> run(const ModelOptions &options) {
  CARETAKER_TAKE(Build build, options.program.loadAll());
  bool printedAny = options.functions.empty() || options.isSummary;
  for (size_t index = 0; index < build.size(); ++index) {
    CARETAKER_TAKE(Program program, build.link(index));
    if (options.isSummary) {
      summarize(program, build.name(index));
      continue;
    }
    if (build.size() > 1)
      llvm::outs() << "program " << build.name(index) << '\n';
    if (options.functions.empty())
      print(program, llvm::outs());
    for (FunctionId id : program.functions.ids())
      if (llvm::is_contained(options.functions, program.functions[id].name)) {
        print(program, id, llvm::outs());
        printedAny = true;
      }
  }
  if (!printedAny)
    return inputError("the input has no function '" + options.functions.front() + "'");
  return ExitStatus::Yes;
}

} // namespace

void addModelCommand(Command &program) {
  auto options = std::make_shared<ModelOptions>();
  Command command = program.subcommand("model", "Show what caretaker makes of a C program");
  options->program.declare(command);
  command.option("--function", options->functions, "Show only the functions of this name");
  command.flag("--summary", options->isSummary, "Show only which files make up each program");
  command.examples("  caretaker model -p build --summary\n"
                   "  caretaker model parse.c --function parse_value -- -Iinclude");
  command.onRun([options] { return run(*options); });
}

} // namespace caretaker
