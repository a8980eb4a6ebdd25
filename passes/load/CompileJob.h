#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Error.h>

#include <string>
#include <vector>

namespace caretaker {

/// One source file, and how its build compiles it.
struct CompileJob {
  /// Absolute.
  std::string directory;
  /// As the command spells it.
  std::string file;
  /// Only those that bear on the meaning of the file.
  std::vector<std::string> flags;
  /// The object file, if known. It tells which program a file belongs to.
  std::string output;
  /// The value of `-x`, if any.
  std::string language;

  bool isC() const;
  /// `file`, absolute.
  std::string path() const;
};

/// Splits a command as a POSIX shell does, without expanding anything.
std::vector<std::string> splitCommand(llvm::StringRef command);

/// Replaces each `@FILE` by the words in that file.
llvm::Expected<std::vector<std::string>> expandResponseFiles(llvm::ArrayRef<std::string> words,
                                                             llvm::StringRef directory);

/// Adds a compiler's arguments to the job, leaving out inputs, warnings, and all that writes files
/// or loads code.
llvm::Error addArguments(CompileJob &job, llvm::ArrayRef<std::string> arguments);
/// The same for a whole command, which may start with launchers such as ccache.
llvm::Error addCommand(CompileJob &job, llvm::ArrayRef<std::string> command);

/// Those of `flags` that Clang's `errors` refuse, as happens to flags that only GCC knows.
std::vector<std::string> refusedFlags(llvm::ArrayRef<std::string> flags, llvm::StringRef errors);

} // namespace caretaker
