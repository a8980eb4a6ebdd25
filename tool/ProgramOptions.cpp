#include "ProgramOptions.h"

#include "load/ModelCache.h"
#include "support/Diagnostic.h"
#include "support/Format.h"
#include "support/Parallel.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>

namespace caretaker {
namespace {

/// More processes than any machine has cores would only exhaust its memory.
constexpr uint64_t mostJobs = 1024;

/// One line, short enough for any terminal, which is wiped after the last file.
void showProgress(size_t done, size_t total, llvm::StringRef file) {
  constexpr size_t barWidth = 24;
  constexpr size_t nameWidth = 30;
  std::string line = "\r\033[K";
  if (done < total) {
    std::string name = llvm::sys::path::filename(file).take_front(nameWidth).str();
    std::replace_if(name.begin(), name.end(), std::not_fn(llvm::isPrint), '?');
    line += fmt::format("[{:<{}}] {}/{} {}", std::string(done * barWidth / total, '#'), barWidth,
                        done, total, name);
  }
  llvm::errs() << line;
}

bool isOnTerminal() {
  return llvm::errs().is_displayed() && llvm::sys::Process::GetEnv("TERM") != "dumb";
}

} // namespace

void ProgramOptions::declare(Command &command) {
  command.option("input", inputs.files,
                 "C files (compiler flags follow --), or objects, archives and programs that "
                 "`caretaker cc` built");
  command.option("-p,--database", inputs.database, "The folder that holds compile_commands.json");
  command.option("--exclude", inputs.excluded,
                 "Leave out the database's files that match this glob, such as 'tests/*'");
  command.option("--program", program,
                 "Of several programs, take the one whose main is in this file");
  command.option("-j,--jobs", jobs, "How many threads to use; 0 is one for each core");
  command.flag("--no-cache", skipsCache, "Neither use nor keep the work of earlier runs");
  command.flag("--cache-stats", showsCacheUse, "Say how many files came from the cache");
  command.afterDashes(inputs.flags);
}

unsigned ProgramOptions::threads() const {
  return jobs ? std::min(jobs, mostJobs) : availableThreads();
}

std::string ProgramOptions::cacheFolder() const {
  return skipsCache ? "" : ModelCache::defaultFolder();
}

llvm::Expected<Build> ProgramOptions::loadAll() const {
  CompileOptions options{threads(), cacheFolder()};
  if (isOnTerminal())
    options.onProgress = showProgress;
  CARETAKER_TAKE(Build build, Build::load(inputs, std::move(options)));
  llvm::errs() << build.warnings();
  if (showsCacheUse)
    llvm::errs() << fmt::format("{} compiled, {} from the cache\n", build.compiledCount,
                                build.cachedCount);
  if (!program.empty())
    CARETAKER_TRY(build.select(program));
  return build;
}

llvm::Expected<Program> ProgramOptions::load() const {
  CARETAKER_TAKE(Build build, loadAll());
  if (build.size() == 1)
    return build.link(0);
  std::string names;
  for (size_t index = 0; index < build.size(); ++index)
    names += "\n  " + build.name(index);
  return inputError("the input holds several programs; choose one with --program or --exclude:" +
                    names);
}

} // namespace caretaker
