#include "CommandOutline.h"
#include "commands/Commands.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace caretaker {
namespace {

using Option = CommandOutline::Option;

const Option *findOption(const CommandOutline &command, llvm::StringRef name) {
  auto found = llvm::find_if(command.options, [&](const Option &option) {
    return !option.isPositional() && llvm::is_contained(option.names, name);
  });
  return found == command.options.end() ? nullptr : &*found;
}

/// Prints the candidates for the last word, each with a tab and its help. Where there are none, the
/// shell's script offers file names.
void complete(const CommandOutline &program, llvm::ArrayRef<std::string> words) {
  llvm::StringRef partial = words.empty() ? "" : llvm::StringRef(words.back());
  const CommandOutline *command = &program;
  const Option *awaitingValue = nullptr;
  for (const std::string &word : words.drop_back(words.empty() ? 0 : 1)) {
    if (word == "--")
      return;
    if (std::exchange(awaitingValue, nullptr))
      continue;
    if (const Option *option = findOption(*command, word); option && option->takesValue)
      awaitingValue = option;
    auto named = llvm::find_if(command->subcommands,
                               [&](const CommandOutline &each) { return each.name == word; });
    if (named != command->subcommands.end())
      command = &*named;
  }

  auto offer = [&](llvm::StringRef candidate, llvm::StringRef help) {
    if (candidate.starts_with(partial))
      llvm::outs() << candidate << '\t' << help.split('\n').first << '\n';
  };
  if (awaitingValue) {
    for (const std::string &choice : awaitingValue->choices)
      offer(choice, "");
  } else if (partial.starts_with("-")) {
    for (const Option &option : command->options)
      offer(option.names.back(), option.help);
  } else {
    for (const CommandOutline &subcommand : command->subcommands)
      offer(subcommand.name, subcommand.summary);
  }
}

} // namespace

void addCompleteCommand(Command &program) {
  auto words = std::make_shared<std::vector<std::string>>();
  Command command = program.subcommand(
      "complete", "List the ways to finish a command line, for bash, zsh and fish");
  command.verbatim(*words);
  command.examples("  caretaker complete check --for");
  command.onRun([&program, words] {
    complete(outlineOf(program), *words);
    return ExitStatus::Yes;
  });
}

} // namespace caretaker
