#pragma once

#include "load/CompileJob.h"
#include "model/UnitModel.h"

#include <functional>
#include <optional>

namespace caretaker {

struct CompileOptions {
  unsigned threads = 1;
  /// Empty for no cache.
  std::string cacheFolder;
  /// Tries again without the flags that Clang refuses, since the build's compiler may be another.
  bool dropsRefusedFlags = false;
  /// Called after each file, by one thread at a time.
  std::function<void(size_t done, size_t total, llvm::StringRef file)> onProgress;
};

struct CompiledFile {
  /// None if the file does not compile.
  std::optional<UnitModel> model;
  /// Then, what Clang said.
  std::string errors;
  bool isFromCache = false;
};

struct CompiledFiles {
  /// One for each job.
  std::vector<CompiledFile> files;
  /// Why models could not be kept, if so.
  std::string cacheFailure;
};

/// Takes each model from the cache, or runs Clang with the plugin. Fails only if either is missing.
llvm::Expected<CompiledFiles> compileAll(llvm::ArrayRef<CompileJob> jobs,
                                         const CompileOptions &options);

} // namespace caretaker
