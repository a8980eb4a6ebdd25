#include "pointers/Prelude.h"

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size) {
  caretaker::SourceText source("fuzz", caretaker::decodeText({data, size}));
  llvm::consumeError(caretaker::pointers::Prelude::parse(source).takeError());
  return 0;
}
