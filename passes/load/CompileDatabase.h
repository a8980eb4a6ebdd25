#pragma once

#include "load/CompileJob.h"
#include "support/SourceText.h"

namespace caretaker {

/// Reads compile_commands.json. `path` is the file, or the folder that holds it.
llvm::Expected<std::vector<CompileJob>> readCompileDatabase(llvm::StringRef path);

/// Relative `directory` values start at `folder`, which is absolute.
llvm::Expected<std::vector<CompileJob>> parseCompileDatabase(const SourceText &source,
                                                             llvm::StringRef folder);

} // namespace caretaker
