#include "commands/Commands.h"
#include "support/Diagnostic.h"

#include <llvm/Support/raw_ostream.h>

using namespace caretaker;

int main(int argc, char **argv) {
  Command program("caretaker", "Proves and enforces call-stack rules on C programs.");
  bool printsVersion = false;
  program.flag("--version", printsVersion, "Print the version");
  program.onRun([&]() -> llvm::Expected<ExitStatus> {
    if (!printsVersion)
      return inputError("no command given; see --help");
    llvm::outs() << "caretaker " CARETAKER_VERSION "\n";
    return ExitStatus::Yes;
  });

  ExitStatus status = program.run({argv + 1, argv + argc});
  llvm::outs().flush();
  if (std::error_code failure = llvm::outs().error()) {
    llvm::outs().clear_error();
    llvm::errs() << renderDiagnostic({}, "error", "cannot write the output: " + failure.message());
    status = ExitStatus::BadInput;
  }
  return static_cast<int>(status);
}
