#include "controller/Manifest.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  llvm::Expected<Manifest> manifest =
      parseManifest({"manifest.json", decodeText({reinterpret_cast<const char *>(data), size})});
  if (manifest)
    llvm::cantFail(parseManifest({"printed.json", printManifest(*manifest)}));
  else
    llvm::consumeError(manifest.takeError());
  return 0;
}
