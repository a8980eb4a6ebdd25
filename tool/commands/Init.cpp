#include "commands/Commands.h"
#include "spec/Packs.h"
#include "support/Diagnostic.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/Support/FileSystem.h>

namespace caretaker {
namespace {

struct InitOptions {
  std::string file = "rules.caret";
  bool replaces = false;
};

llvm::Expected<ExitStatus> writeStarter(const InitOptions &options) {
  if (!options.replaces && llvm::sys::fs::exists(options.file))
    return inputError({options.file}, "the file exists; --force replaces it");
  CARETAKER_TRY(writeFile(options.file, findShippedFile("starter.template")->text));
  if (options.file != "-")
    llvm::outs() << fmt::format("wrote {0}; check your program with one of\n"
                                "  caretaker check -s {0} FILE.c...\n"
                                "  caretaker check -s {0} -p BUILD-FOLDER\n",
                                options.file);
  return ExitStatus::Yes;
}

} // namespace

void addInitCommand(Command &program) {
  auto options = std::make_shared<InitOptions>();
  Command command = program.subcommand("init", "Write a spec to start from");
  command.option("file", options->file, "Where to write it; rules.caret if not given");
  command.flag("--force", options->replaces, "Replace the file if it exists");
  command.examples("  caretaker init\n"
                   "  caretaker init ci/project.caret");
  command.onRun([options] { return writeStarter(*options); });
}

} // namespace caretaker
