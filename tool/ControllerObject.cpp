#include "ControllerObject.h"

#include "controller/Folder.h"
#include "load/CompileJob.h"
#include "support/Process.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FileUtilities.h>

namespace caretaker {
namespace {

/// The flags that choose the target, instrument code or configure the runtime.
std::vector<std::string> flagsToShare(llvm::ArrayRef<std::string> words) {
  std::vector<std::string> flags;
  for (size_t at = 0; at < words.size(); ++at) {
    llvm::StringRef word = words[at];
    bool hasValue = at + 1 < words.size();
    if (hasValue && (word == "-Xlinker" || word == "-Xclang" || word == "-mllvm" || word == "-o")) {
      ++at;
    } else if (hasValue && (word == "-target" || word == "--sysroot" || word == "-isysroot" ||
                            (word == "-D" && words[at + 1].starts_with("CT_")))) {
      flags.insert(flags.end(), {words[at], words[at + 1]});
      ++at;
    } else if (llvm::any_of(std::array{"-m", "--target=", "--sysroot=", "-fsanitize",
                                       "-fno-sanitize", "-flto", "-ffreestanding", "-fno-pie",
                                       "-fcf-protection", "-DCT_", "-g"},
                            [&](const char *prefix) { return word.starts_with(prefix); })) {
      flags.push_back(words[at]);
    }
  }
  return flags;
}

} // namespace

llvm::Expected<int> linkWithController(const Toolchain &toolchain, const std::string &folder,
                                       std::vector<std::string> words) {
  CARETAKER_TAKE(Manifest manifest, readManifest(folder));
  CARETAKER_TAKE(std::vector<std::string> given, expandResponseFiles(words, ""));
  llvm::SmallString<128> object;
  if (std::error_code failure = llvm::sys::fs::createTemporaryFile("controller", "o", object))
    return inputError("cannot make a temporary file: " + failure.message());
  llvm::FileRemover remover(object);

  std::vector<std::string> compile{toolchain.clang, "-c", "-O2", "-w", "-DCT_WOVEN"};
  bool isShared = llvm::is_contained(given, "-shared");
  bool isPartial = llvm::is_contained(given, "-DCT_PARTIAL_LINK");
  if (isShared)
    compile.emplace_back("-fPIC");
  // A shared library may be just a part of its program. One that is the whole may leave nothing
  // undefined, which the linker enforces only for hidden symbols.
  if (!isPartial && (!isShared || manifest.isLibrary))
    compile.emplace_back(isShared ? "-DCT_WOVEN_FILE=__attribute__((visibility(\"hidden\")))"
                                  : "-DCT_WOVEN_FILE=");
  llvm::append_range(compile, flagsToShare(given));
  // A whole library keeps its hooks to itself, though another controller's have the same names. A
  // part must reach the copy in use through the dynamic linker, so its own cannot be inlined.
  if (isShared && manifest.isLibrary && !isPartial)
    compile.emplace_back("-fvisibility=protected");
  else if (isShared)
    compile.insert(compile.end(), {"-fno-lto", "-DCT_SHARED_PART"});
  compile.insert(compile.end(),
                 {"-o", object.str().str(), "--", folder + "/" + controllerSourceName.str()});
  CARETAKER_TAKE(int status, runProcess(compile));
  if (status != 0)
    return status;

  // First, so that it pulls the program's files out of archives. Its hooks are exported so that
  // libraries loaded later share its state.
  words.insert(words.begin() + 1, {object.str().str(), "-Wl,--export-dynamic-symbol=ct_*"});
  return runProcess(words);
}

} // namespace caretaker
