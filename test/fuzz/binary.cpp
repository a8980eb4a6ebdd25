#include "load/Binaries.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  llvm::StringRef bytes(reinterpret_cast<const char *>(data), size);
  // A thin archive's members are other files.
  if (isBinary(bytes) && !bytes.starts_with("!<thin>"))
    llvm::consumeError(readBinary("input", bytes).takeError());
  return 0;
}
