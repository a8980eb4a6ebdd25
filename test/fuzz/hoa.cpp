#include "automata/hoa/Hoa.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const char *data, size_t size) {
  SourceText source("fuzz", decodeText({data, size}));
  if (std::optional<Automaton> automaton = llvm::expectedToOptional(parseHoa(source)))
    llvm::consumeError(printHoa(*automaton).takeError());
  return 0;
}
