#include "Commands.h"
#include "TowerGames.h"
#include "higher/Generator.h"
#include "higher/MachineToC.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

struct GenerateOptions {
  std::string generator;
  uint64_t count = 40;
  std::string positionsOf;
  bool showsStacks = false;
  std::string c;
  uint64_t steps = Budget::defaultSteps;
};

/// Nothing is printed unless all of it can be, so that `unknown` is always a first line.
llvm::Expected<std::string> describePrefix(const StackMachine &generator,
                                           const GenerateOptions &options, Budget &budget) {
  MachineRun run(generator);
  std::string text;
  llvm::ListSeparator separator(options.showsStacks ? "\n" : " ");
  for (uint64_t position = 0; position < options.count; ++position) {
    CARETAKER_TAKE(LetterId letter, run.next(budget));
    const std::string &name = generator.letters[letter];
    if (!options.positionsOf.empty() && name != options.positionsOf)
      continue;
    std::string entry = options.showsStacks ? fmt::format("{} {} {}", position, name, run.spell())
                        : options.positionsOf.empty() ? name
                                                      : std::to_string(position);
    budget.spend(entry.size() / 64);
    text += llvm::StringRef(separator).str() + entry;
  }
  return text + "\n";
}

llvm::Expected<ExitStatus> generate(const GenerateOptions &options) {
  Budget budget(options.steps);
  CARETAKER_TAKE(SourceText text, readGeneratorText(options.generator, options.generator));
  CARETAKER_TAKE(StackMachine generator, parseGenerator(text));
  if (!options.positionsOf.empty() && !llvm::is_contained(generator.letters, options.positionsOf))
    return inputError(fmt::format("the generator has no letter '{}'{}", options.positionsOf,
                                  suggestion(options.positionsOf, generator.letters)));
  CARETAKER_TRY(requireEndless(generator, budget));
  if (!options.c.empty()) {
    CARETAKER_TRY(writeFile(options.c, machineToC(generator, "A generator")));
    return ExitStatus::Yes;
  }
  CARETAKER_TAKE(std::string prefix, describePrefix(generator, options, budget));
  llvm::outs() << prefix;
  return ExitStatus::Yes;
}

} // namespace

void addGenerateCommand(Command &program) {
  auto options = std::make_shared<GenerateOptions>();
  Command command =
      program.subcommand("generate", "Check a generator, and print its first letters");
  command.required("generator", options->generator,
                   "A .gen file, or powers, squares or factorials");
  command.option("-n,--count", options->count, "How many letters to generate");
  command.option("--positions", options->positionsOf, "Print only where this letter is, from 0");
  command.flag("--stacks", options->showsStacks, "Print the state and the stack after each letter");
  command.option("--c", options->c, "Write the generator to this file as standalone C instead");
  command.option("--budget", options->steps, "Steps to spend before answering 'unknown'");
  command.examples("  caretaker generate backoff.gen -n 20 --stacks\n"
                   "  caretaker generate factorials -n 1000 --positions p1");
  command.onRun([options] { return generate(*options); });
}

} // namespace caretaker
