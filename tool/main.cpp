#include "commands/Commands.h"
#include "load/Toolchain.h"
#include "support/Diagnostic.h"

#include <llvm/Support/Path.h>
#include <llvm/Support/raw_ostream.h>

using namespace caretaker;

int main(int argc, char **argv) {
  Command program("caretaker", "Proves and enforces call-stack rules on C programs.");
  bool printsVersion = false;
  program.flag("--version", printsVersion, "Print the version");
  bool printsPluginPath = false;
  program.flag("--plugin-path", printsPluginPath, "Print the file to give to clang's -fplugin=");
  program.onRun([&]() -> llvm::Expected<ExitStatus> {
    if (printsPluginPath) {
      CARETAKER_TAKE(std::string path, Toolchain::findPlugin());
      llvm::outs() << path << '\n';
      return ExitStatus::Yes;
    }
    if (!printsVersion)
      return inputError("no command given; see --help");
    llvm::outs() << "caretaker " CARETAKER_VERSION "\n";
    return ExitStatus::Yes;
  });

  addCallsCommand(program);
  addAutomatonCommand(program);
  addCheckCommand(program);
  addCcCommand(program);
  addInitCommand(program);
  addRulesCommand(program);
  addMergeCommand(program);
  addModelCommand(program);
  addSolveCommand(program);
  addSynthCommand(program);
  addVerifyCommand(program);
  addPlayCommand(program);
  addChainCommand(program);
  addGenerateCommand(program);
  addManualCommand(program);
  addCompleteCommand(program);

  std::vector<std::string> words(argv + 1, argv + argc);
  if (llvm::sys::path::filename(argv[0]) == "caretaker-cc")
    words.insert(words.begin(), "cc");
  ExitStatus status = program.run(std::move(words));
  llvm::outs().flush();
  if (std::error_code failure = llvm::outs().error()) {
    llvm::outs().clear_error();
    llvm::errs() << renderDiagnostic({}, "error", "cannot write the output: " + failure.message());
    status = ExitStatus::BadInput;
  }
  return static_cast<int>(status);
}
