#include "support/Files.h"

#include "support/Diagnostic.h"
#include "support/Format.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/raw_ostream.h>

namespace caretaker {
namespace fs = llvm::sys::fs;
namespace {

/// Twenty times a parity game of a million vertices; it also ends a read of an endless device.
constexpr size_t largestFile = size_t(1) << 30;
constexpr size_t readChunk = size_t(1) << 16;

llvm::Error fileError(llvm::StringRef path, llvm::StringRef verb, const std::string &cause) {
  return inputError(Place{path.str()}, "cannot " + verb.str() + " this file: " + cause);
}

std::error_code writeAll(llvm::raw_fd_ostream &out, llvm::StringRef content) {
  out << content;
  out.flush();
  std::error_code failure = out.error();
  out.clear_error();
  return failure;
}

std::error_code writeInPlace(llvm::StringRef path, llvm::StringRef content) {
  std::error_code failure;
  llvm::raw_fd_ostream out(path, failure);
  return failure ? failure : writeAll(out, content);
}

std::error_code replace(llvm::StringRef path, llvm::StringRef content) {
  llvm::SmallString<256> target;
  if (fs::real_path(path, target))
    target = path;
  int descriptor = -1;
  llvm::SmallString<256> temporary;
  if (std::error_code failure =
          fs::createUniqueFile(target + ".%%%%%%%%.tmp", descriptor, temporary))
    return failure;
  llvm::raw_fd_ostream out(descriptor, /*shouldClose=*/true);
  std::error_code failure = writeAll(out, content);
  if (!failure)
    failure = fs::rename(temporary, target);
  if (failure)
    fs::remove(temporary);
  return failure;
}

} // namespace

llvm::Expected<std::string> readFile(llvm::StringRef path) {
  llvm::Expected<fs::file_t> file =
      path == "-" ? fs::getStdinHandle() : fs::openNativeFileForRead(path);
  if (!file)
    return fileError(path, "read", llvm::toString(file.takeError()));
  auto close = llvm::make_scope_exit([&] {
    if (path != "-")
      fs::closeFile(*file);
  });

  std::string bytes;
  fs::file_status status;
  uint64_t expectedSize = fs::status(*file, status) ? 0 : status.getSize();
  if (expectedSize <= largestFile)
    bytes.reserve(expectedSize + readChunk);
  while (std::max<uint64_t>(expectedSize, bytes.size()) <= largestFile) {
    size_t filled = bytes.size();
    bytes.resize(filled + readChunk);
    llvm::Expected<size_t> count = fs::readNativeFile(*file, {bytes.data() + filled, readChunk});
    if (!count)
      return fileError(path, "read", llvm::toString(count.takeError()));
    bytes.resize(filled + *count);
    if (*count == 0)
      return bytes;
  }
  return fileError(path, "read", "it is larger than the limit of 1 GiB");
}

std::string fileStamp(const std::string &path) {
  llvm::sys::fs::file_status status;
  if (llvm::sys::fs::status(path, status))
    return "";
  return fmt::format("{} {} {}\n", path, status.getSize(),
                     status.getLastModificationTime().time_since_epoch().count());
}

llvm::Error writeFile(llvm::StringRef path, llvm::StringRef content) {
  fs::file_status status;
  bool isDevice = !fs::status(path, status) && fs::is_other(status);
  std::error_code failure = path == "-" ? writeAll(llvm::outs(), content)
                            : isDevice  ? writeInPlace(path, content)
                                        : replace(path, content);
  return failure ? fileError(path, "write", failure.message()) : llvm::Error::success();
}

} // namespace caretaker
