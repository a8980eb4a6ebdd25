#include "load/Toolchain.h"

#include "support/Diagnostic.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>

namespace caretaker {
namespace fs = llvm::sys::fs;
namespace {

llvm::Expected<std::string> findClang() {
  std::string name = fmt::format("clang-{}", LLVM_VERSION_MAJOR);
  if (std::optional<std::string> chosen = llvm::sys::Process::GetEnv("CARETAKER_CLANG"))
    name = *chosen;
  else if (fs::can_execute(CARETAKER_BUILT_WITH_CLANG))
    return CARETAKER_BUILT_WITH_CLANG;
  llvm::ErrorOr<std::string> found = name.empty() ? name : llvm::sys::findProgramByName(name);
  if (!found || !fs::can_execute(*found))
    return inputError(
        fmt::format("cannot find '{}'; install Clang {}, or set CARETAKER_CLANG to it", name,
                    LLVM_VERSION_MAJOR));
  llvm::SmallString<256> path(*found);
  fs::make_absolute(path);
  return path.str().str();
}

} // namespace

llvm::Expected<std::string> Toolchain::findPlugin() {
  llvm::SmallString<256> path(fs::getMainExecutable("caretaker", nullptr));
  llvm::sys::path::remove_filename(path);
  llvm::sys::path::append(path, "..", CARETAKER_PLUGIN_FOLDER, "caretaker-plugin.so");
  llvm::sys::path::remove_dots(path, /*remove_dot_dot=*/true);
  if (!fs::exists(path))
    return inputError(Place{path.str().str()}, "caretaker's plugin is missing; install it again");
  return path.str().str();
}

llvm::Expected<Toolchain> Toolchain::find() {
  Toolchain toolchain;
  CARETAKER_TAKE(toolchain.clang, findClang());
  CARETAKER_TAKE(toolchain.plugin, findPlugin());
  return toolchain;
}

std::string Toolchain::identity() const {
  // The plugin only loads the library beside it, which does the work.
  std::string library = (llvm::sys::path::parent_path(plugin) + "/caretaker-clang.so").str();
  return fileStamp(clang) + fileStamp(library);
}

} // namespace caretaker
