#include "spec/Load.h"
#include "spec/Picture.h"
#include "spec/Translate.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SourceText source("input.caret", decodeText(std::string(data, data + size)));
  llvm::consumeError(LetterFormula::parse(source, source.text()).takeError());
  std::optional<Spec> spec = llvm::expectedToStdOptional(parseSpec(source));
  // Building a monitor may take a second, so only short specs get that far.
  if (!spec || spec->rules.empty() || size > 200)
    return 0;
  Budget budget(10'000);
  llvm::consumeError(drawMonitor(spec->rules.back(), budget).takeError());
  return 0;
}
