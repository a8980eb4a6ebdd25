#include "ProgramOptions.h"
#include "commands/Commands.h"
#include "pointers/Pointers.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

struct CallsOptions {
  ProgramOptions program;
  /// Body-less functions whose first argument is to be shown.
  std::vector<std::string> inspected;
  std::vector<std::string> traced;
  uint64_t budget = Budget::defaultSteps;
};

class Listing {
public:
  Listing(const Program &program, const Pointers &pointers)
      : program(program), pointers(pointers) {}

  void printCall(Site site, llvm::ArrayRef<std::string> inspected) const {
    const Function &function = program.functions[site.function];
    llvm::ArrayRef<Operand> operands = function.operands(site.instruction);
    SourceLocation at = function.body[site.instruction].location;
    std::string place =
        fmt::format("{}:{}: {}", at.file ? program.files[at.file] : "", at.line, function.name);
    if (operands[0].kind != Operand::Kind::Function) {
      std::vector<std::string> names = namesOf(pointers.callees(site));
      if (pointers.mayCallOutside(site))
        names.emplace_back("outside code");
      print(place + " calls", names);
    } else if (const std::string &callee = program.functions[operands[0].function()].name;
               operands.size() > 1 && llvm::is_contained(inspected, callee)) {
      std::vector<std::string> names;
      for (LocationId target : pointers.targets(site.function, operands[1]))
        names.push_back(pointers.describe(target));
      print(fmt::format("{} gives {}", place, callee), names);
    }
    print(place + " is called back in", namesOf(pointers.callbacks(site)));
  }

  void printEntries() const {
    std::vector<FunctionId> atExit;
    llvm::append_range(atExit, llvm::make_second_range(pointers.exitHandlers()));
    print("threads", namesOf(pointers.threads()));
    print("signal handlers", namesOf(pointers.signalHandlers()));
    print("exit handlers", namesOf(atExit));
    print("known to outside code", namesOf(pointers.escapedFunctions()));
    for (const std::string &assumption : pointers.assumptions())
      llvm::outs() << "assumed: " << assumption << '\n';
  }

private:
  std::vector<std::string> namesOf(llvm::ArrayRef<FunctionId> functions) const {
    std::vector<std::string> names;
    for (FunctionId id : functions)
      names.push_back(program.functions[id].name);
    return names;
  }

  static void print(llvm::StringRef heading, std::vector<std::string> names) {
    llvm::sort(names);
    names.erase(llvm::unique(names), names.end());
    if (!names.empty())
      llvm::outs() << heading << ": " << llvm::join(names, ", ") << '\n';
  }

  const Program &program;
  const Pointers &pointers;
};

PointerOptions pointerOptions(const Program &program, llvm::ArrayRef<std::string> traced) {
  auto isMain = [](const Function &function) {
    return function.hasBody() && function.name == "main" && !function.isStatic;
  };
  PointerOptions options{.isLibrary = llvm::none_of(program.functions, isMain)};
  for (FunctionId id : program.functions.ids()) {
    const Function &function = program.functions[id];
    if (options.isLibrary ? function.hasBody() && function.isExported : isMain(function))
      options.entries.push_back(id);
    if (llvm::is_contained(traced, function.name))
      options.tracedResults.push_back(id);
  }
  return options;
}

llvm::Expected<ExitStatus> run(const CallsOptions &options) {
  CARETAKER_TAKE(Program program, options.program.load());
  Budget budget(options.budget);
  CARETAKER_TAKE(std::unique_ptr<Pointers> pointers,
                 Pointers::analyse(program, pointerOptions(program, options.traced), budget));
  Listing listing(program, *pointers);
  for (FunctionId id : program.functions.ids())
    for (InstructionId at : program.functions[id].body.ids())
      if (program.functions[id].body[at].opcode == Opcode::Call)
        listing.printCall({id, at}, options.inspected);
  listing.printEntries();
  return ExitStatus::Yes;
}

} // namespace

void addCallsCommand(Command &program) {
  auto options = std::make_shared<CallsOptions>();
  Command command = program.subcommand(
      "calls", "Show where calls through pointers may go, and the threads and handlers");
  options->program.declare(command);
  command.option("--argument-of", options->inspected,
                 "Also show what the first argument of this function may point to");
  command.option("--follow", options->traced,
                 "Follow the results of this body-less function, even if they are integers");
  command.option("--budget", options->budget, "The steps that the analysis may take");
  command.examples("  caretaker calls -p build\n"
                   "  caretaker calls server.c --argument-of close --follow accept");
  command.onRun([options] { return run(*options); });
}

} // namespace caretaker
