#pragma once

#include "load/CompileJob.h"
#include "model/Dependency.h"
#include "model/UnitModel.h"

#include <llvm/ADT/StringMap.h>

#include <mutex>
#include <optional>

namespace caretaker {

/// What the plugin prints for one file: the dependencies, then the model.
struct ExtractedFile {
  std::vector<Dependency> dependencies;
  UnitModel model;

  static llvm::Expected<ExtractedFile> parse(llvm::StringRef bytes);
};

/// Keeps models between runs. An entry is used only if its checksums match and each file that the
/// compiler read or looked for is unchanged, and it is replaced in one step. So damage, a kill or
/// another process can only cause a miss. Thread-safe.
class ModelCache {
public:
  /// With no folder, nothing is kept. `toolchain` identifies the compiler and the plugin.
  ModelCache(std::string folder, std::string toolchain);

  /// CARETAKER_CACHE_DIR, or else `caretaker` in the user's cache folder.
  static std::string defaultFolder();

  std::optional<UnitModel> find(const CompileJob &job);
  /// `bytes` are those of an `ExtractedFile`.
  llvm::Error store(const CompileJob &job, llvm::StringRef bytes);
  /// Now and then removes the entries that were not used for longest.
  void prune() const;

private:
  std::string entryPath(const CompileJob &job);
  /// The file as it is now; each is read once.
  Dependency examine(const CompileJob &job, llvm::StringRef path);

  std::string folder;
  std::string context;
  std::mutex mutex;
  llvm::StringMap<Dependency> examined;
};

} // namespace caretaker
