#pragma once

#include "Command.h"
#include "load/Build.h"

namespace caretaker {

/// The options that say which C to read: files, `-p DIR`, `-- FLAGS`.
struct ProgramOptions {
  void declare(Command &command);

  /// All programs of the input; a compile database may hold several. Shows progress on a terminal,
  /// and prints warnings.
  llvm::Expected<Build> loadAll() const;
  /// The only program, or the one that `--program` chose.
  llvm::Expected<Program> load() const;
  /// What `-j` asks for, or one for each core.
  unsigned threads() const;
  /// Empty with `--no-cache`.
  std::string cacheFolder() const;

  Inputs inputs;
  std::string program;
  uint64_t jobs = 0;
  bool skipsCache = false;
  bool showsCacheUse = false;
};

} // namespace caretaker
