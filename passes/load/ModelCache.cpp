#include "load/ModelCache.h"

#include "model/Bytes.h"
#include "model/Serialize.h"
#include "support/Diagnostic.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CachePruning.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/xxhash.h>

namespace caretaker {
namespace fs = llvm::sys::fs;
namespace {

/// The models of some twenty million lines.
constexpr uint64_t largestCache = uint64_t(1) << 30;
constexpr std::chrono::days longestUnused(30);

std::unique_ptr<llvm::MemoryBuffer> readRegularFile(const llvm::Twine &path) {
  if (!fs::is_regular_file(path))
    return nullptr;
  auto buffer = llvm::MemoryBuffer::getFile(path, /*IsText=*/false,
                                            /*RequiresNullTerminator=*/true, /*IsVolatile=*/true);
  return buffer ? std::move(*buffer) : nullptr;
}

} // namespace

llvm::Expected<ExtractedFile> ExtractedFile::parse(llvm::StringRef bytes) {
  ExtractedFile file;
  CARETAKER_TAKE(file.dependencies, takeDependencies(bytes));
  CARETAKER_TAKE(std::vector<UnitModel> models, deserialize(bytes));
  if (models.size() != 1)
    return modelEnvelope.damaged("it is missing");
  file.model = std::move(models.front());
  return file;
}

ModelCache::ModelCache(std::string folder, std::string toolchain)
    : folder(std::move(folder)), context(std::move(toolchain)) {
  for (const char *variable : {"CPATH", "C_INCLUDE_PATH", "CCC_OVERRIDE_OPTIONS"})
    context += llvm::sys::Process::GetEnv(variable).value_or("") + '\n';
}

std::string ModelCache::defaultFolder() {
  if (std::optional<std::string> chosen = llvm::sys::Process::GetEnv("CARETAKER_CACHE_DIR"))
    return *chosen;
  llvm::SmallString<256> path;
  return llvm::sys::path::cache_directory(path) ? (path + "/caretaker").str() : "";
}

Dependency ModelCache::examine(const CompileJob &job, llvm::StringRef path) {
  Dependency found{llvm::sys::path::is_absolute(path) ? path.str()
                                                      : job.directory + "/" + path.str()};
  {
    std::lock_guard lock(mutex);
    if (auto known = examined.find(found.path); known != examined.end())
      return known->second;
  }
  found.exists = fs::exists(found.path);
  if (std::unique_ptr<llvm::MemoryBuffer> text =
          found.exists ? readRegularFile(found.path) : nullptr)
    found.hash = contentHash(text->getBuffer());
  std::lock_guard lock(mutex);
  return examined[found.path] = found;
}

std::string ModelCache::entryPath(const CompileJob &job) {
  ByteWriter key;
  for (const std::string &part : {context, job.directory, job.file, job.language})
    key.text(part);
  key.list(job.flags, [&](const std::string &flag) { key.text(flag); });
  key.number(examine(job, job.file).hash);
  llvm::XXH128_hash_t hash = llvm::xxh3_128bits(llvm::arrayRefFromStringRef(key.bytes));
  // LLVM's pruning touches only files with this prefix.
  return fmt::format("{}/llvmcache-{:016x}{:016x}", folder, hash.high64, hash.low64);
}

std::optional<UnitModel> ModelCache::find(const CompileJob &job) {
  std::unique_ptr<llvm::MemoryBuffer> entry =
      folder.empty() ? nullptr : readRegularFile(entryPath(job));
  if (!entry)
    return std::nullopt;
  std::optional<ExtractedFile> file =
      llvm::expectedToStdOptional(ExtractedFile::parse(entry->getBuffer()));
  auto isUnchanged = [&](const Dependency &then) {
    Dependency now = examine(job, then.path);
    return now.exists == then.exists && now.hash == then.hash;
  };
  if (!file || !llvm::all_of(file->dependencies, isUnchanged))
    return std::nullopt;
  return std::move(file->model);
}

llvm::Error ModelCache::store(const CompileJob &job, llvm::StringRef bytes) {
  if (folder.empty())
    return llvm::Error::success();
  if (std::error_code failure = fs::create_directories(folder))
    return inputError(Place{folder}, "cannot make this folder: " + failure.message());
  return writeFile(entryPath(job), bytes);
}

void ModelCache::prune() const {
  llvm::CachePruningPolicy policy;
  policy.Interval = std::chrono::days(1);
  policy.Expiration = longestUnused;
  policy.MaxSizeBytes = largestCache;
  if (!folder.empty())
    llvm::pruneCache(folder, policy);
}

} // namespace caretaker
