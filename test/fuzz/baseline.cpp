#include "report/Baseline.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SourceText source("baseline.json", decodeText(std::string(data, data + size)));
  std::optional<Baseline> baseline = llvm::expectedToStdOptional(Baseline::parse(source));
  if (!baseline)
    return 0;
  std::string text = baseline->render();
  if (llvm::cantFail(Baseline::parse({"baseline.json", text})).render() != text)
    abort();
  return 0;
}
