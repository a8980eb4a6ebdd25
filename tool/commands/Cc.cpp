#include "ControllerObject.h"
#include "commands/Commands.h"
#include "load/CompileJob.h"
#include "load/Toolchain.h"
#include "support/Diagnostic.h"
#include "support/Process.h"

#include <llvm/ADT/STLExtras.h>

namespace caretaker {
namespace {

/// Removes `--weave DIR` from anywhere among the words, since it may come in CFLAGS.
llvm::Expected<std::string> takeController(std::vector<std::string> &words) {
  std::string folder;
  std::vector<std::string> others;
  for (size_t at = 0; at < words.size(); ++at) {
    llvm::StringRef word = words[at];
    if (word == "--weave")
      folder = ++at < words.size() ? words[at] : "";
    else if (word.consume_front("--weave="))
      folder = word;
    else {
      others.push_back(words[at]);
      continue;
    }
    if (folder.empty())
      return inputError("--weave needs the folder that `caretaker synth` wrote");
  }
  words = std::move(others);
  return folder;
}

/// Whether Clang will go on to link a program or a shared library.
llvm::Expected<bool> links(llvm::ArrayRef<std::string> arguments) {
  CARETAKER_TAKE(std::vector<std::string> words, expandResponseFiles(arguments, ""));
  auto stopsEarly = [](llvm::StringRef word) {
    return llvm::is_contained<llvm::StringRef>(
        {"-c", "-S", "-E", "-M", "-MM", "-r", "-fsyntax-only"}, word);
  };
  auto isFile = [](llvm::StringRef word) { return word == "-" || !word.starts_with("-"); };
  return llvm::none_of(words, stopsEarly) && llvm::any_of(words, isFile);
}

llvm::Expected<ExitStatus> run(std::vector<std::string> arguments) {
  CARETAKER_TAKE(std::string controller, takeController(arguments));
  CARETAKER_TAKE(Toolchain toolchain, Toolchain::find());
  std::vector<std::string> words{toolchain.clang, "--start-no-unused-arguments",
                                 "-fplugin=" + toolchain.plugin, "-fplugin-arg-caretaker-embed"};
  if (!controller.empty())
    words.push_back("-fplugin-arg-caretaker-weave=" + controller);
  words.emplace_back("--end-no-unused-arguments");
  llvm::append_range(words, arguments);
  if (controller.empty())
    return becomeProcess(words);
  CARETAKER_TAKE(bool isLink, links(arguments));
  if (!isLink)
    return becomeProcess(words);
  CARETAKER_TAKE(int status, linkWithController(toolchain, controller, std::move(words)));
  return static_cast<ExitStatus>(status);
}

} // namespace

void addCcCommand(Command &program) {
  auto arguments = std::make_shared<std::vector<std::string>>();
  Command command = program.subcommand(
      "cc", "Stand in for the C compiler: put the model in each object, and with --weave DIR weave "
            "in a controller");
  command.verbatim(*arguments);
  command.examples("  make CC=\"caretaker cc\" && caretaker check ./program\n"
                   "  caretaker cc --weave controller -O2 main.c -o program");
  command.onRun([arguments] { return run(*arguments); });
}

} // namespace caretaker
