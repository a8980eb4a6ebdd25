#include "higher/Generator.h"
#include "higher/LevelGame.h"
#include "higher/MachineToC.h"

using namespace caretaker;

/// A generator, and after a form feed, a configuration to start it in as an arena.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::string text = decodeText(std::string(data, data + size));
  auto [moves, start] = llvm::StringRef(text).split('\f');
  auto generator = llvm::expectedToStdOptional(parseGenerator({"input.gen", moves.str()}));
  if (!generator)
    return 0;
  Budget budget(20'000);
  if (!llvm::errorToBool(requireEndless(*generator, budget))) {
    machineToC(*generator, "A generator");
    auto prefix = llvm::expectedToStdOptional(generatePrefix(*generator, 50, budget));
    if (prefix && llvm::is_contained(*prefix, LetterId()))
      abort();
  }
  if (!llvm::errorToBool(startAt(*generator, {"--from", start.str()})))
    llvm::consumeError(solveLevelGame(*generator, {budget, true}).takeError());
  return 0;
}
