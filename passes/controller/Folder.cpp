#include "controller/Folder.h"

#include "support/Files.h"
#include "support/Format.h"
#include "support/SourceText.h"

#include <llvm/ADT/ScopeExit.h>

#include <cerrno>
#include <cstdio>
#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace caretaker {
namespace {

namespace fs = std::filesystem;

constexpr const char *manifestName = "manifest.json";

struct NamedText {
  llvm::StringRef name;
  llvm::StringRef text;
};

const NamedText runtimeFiles[] = {
#include "RuntimeFiles.inc"
};

llvm::Error cannotWrite(llvm::StringRef folder, std::error_code cause) {
  return inputError({folder.str()}, "cannot write the controller: " + cause.message());
}

/// Afterwards `target` is what `fresh` was, and `fresh` what `target` was.
std::error_code exchange(const fs::path &fresh, const fs::path &target) {
#ifdef RENAME_EXCHANGE
  if (renameat2(AT_FDCWD, fresh.c_str(), AT_FDCWD, target.c_str(), RENAME_EXCHANGE) == 0)
    return {};
  if (errno != EINVAL && errno != ENOSYS)
    return {errno, std::generic_category()};
#endif
  // Some file systems cannot exchange. A kill in between leaves the earlier folder at `aside`.
  fs::path aside = fs::path(fresh) += ".earlier";
  std::error_code failure;
  std::error_code ignored;
  fs::rename(target, aside, failure);
  if (failure)
    return failure;
  fs::rename(fresh, target, failure);
  fs::rename(aside, failure ? target : fresh, ignored);
  return failure;
}

std::vector<fs::path> namesIn(const fs::path &folder) {
  std::vector<fs::path> names;
  std::error_code failure;
  for (fs::directory_iterator at(folder, failure), end; !failure && at != end;
       at.increment(failure))
    names.push_back(at->path().filename());
  return names;
}

} // namespace

llvm::Error checkControllerFolder(llvm::StringRef folder) {
  fs::path path(folder.str());
  std::error_code failure;
  if (folder.empty())
    return inputError("the controller's folder needs a name");
  if (!fs::exists(path, failure))
    return llvm::Error::success();
  if (!fs::is_directory(path, failure))
    return inputError({folder.str()}, "this is not a folder");
  if (fs::equivalent(path, ".", failure))
    return inputError({folder.str()},
                      "a controller needs a folder of its own, not the current one");
  if (fs::is_empty(path, failure) ||
      (fs::exists(path / manifestName, failure) && fs::exists(path / "ct_runtime.h", failure)))
    return llvm::Error::success();
  return inputError({folder.str()}, "this folder holds other files and no controller; name a new "
                                    "or an empty one");
}

llvm::Error writeControllerFolder(llvm::StringRef folder, const ControllerFiles &files) {
  CARETAKER_TRY(checkControllerFolder(folder));
  std::error_code failure;
  fs::path target = fs::absolute(folder.str(), failure);
  if (!failure)
    target = fs::weakly_canonical(target, failure);
  if (!target.has_filename())
    target = target.parent_path();
  if (!failure)
    fs::create_directories(target.parent_path(), failure);
  if (failure)
    return cannotWrite(folder, failure);

  fs::path fresh;
  for (unsigned attempt = 0; fresh.empty() || !fs::create_directory(fresh, failure); ++attempt) {
    if (failure)
      return cannotWrite(folder, failure);
    fresh = fs::path(target) += fmt::format(".tmp-{}-{}", getpid(), attempt);
  }
  std::string manifest = printManifest(files.manifest);
  std::vector<NamedText> contents(std::begin(runtimeFiles), std::end(runtimeFiles));
  contents.insert(contents.end(), {{controllerSourceName, files.source},
                                   {controllerHeaderName, files.header},
                                   {controllerSummaryName, files.summary},
                                   {manifestName, manifest}});
  // Removes the unfinished folder, or the earlier one, but never a file that is not ours.
  auto tidy = llvm::make_scope_exit([&] {
    std::error_code ignored;
    for (const NamedText &file : contents)
      fs::remove(fresh / file.name.str(), ignored);
    fs::remove(fresh, ignored);
  });
  for (const NamedText &file : contents)
    CARETAKER_TRY(llvm::handleErrors(
        writeFile((fresh / file.name.str()).string(), file.text),
        [&](const InputError &error) { return inputError({folder.str()}, error.cause); }));

  if (fs::exists(target, failure))
    failure = exchange(fresh, target);
  else
    fs::rename(fresh, target, failure);
  if (failure)
    return cannotWrite(folder, failure);
  for (const fs::path &name : namesIn(fresh))
    if (!fs::exists(target / name, failure))
      fs::rename(fresh / name, target / name, failure);
  return llvm::Error::success();
}

llvm::Expected<Manifest> readManifest(llvm::StringRef folder) {
  fs::path path = fs::path(folder.str()) / manifestName;
  if (std::error_code failure; !fs::exists(path, failure))
    return inputError({folder.str()}, "no controller here; `caretaker synth -o` writes one");
  CARETAKER_TAKE(SourceText source, SourceText::read(path.string()));
  return parseManifest(source);
}

} // namespace caretaker
