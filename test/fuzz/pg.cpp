#include "games/parity/PgFormat.h"

using namespace caretaker;

/// A game, and after a form feed, a solution.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::string text = decodeText(std::string(data, data + size));
  auto [game, stored] = llvm::StringRef(text).split('\f');
  std::optional<PgFile> file = llvm::expectedToStdOptional(parsePgFile({"input.pg", game.str()}));
  if (!file)
    return 0;
  if (auto claimed = llvm::expectedToStdOptional(parsePgSolution(*file, {"input", stored.str()})))
    findFlaw(file->game, *claimed);
  Budget budget;
  std::string printed = printPgSolution(*file, llvm::cantFail(solveParity(file->game, budget)));
  if (findFlaw(file->game, llvm::cantFail(parsePgSolution(*file, {"output", printed}))) != noVertex)
    abort();
  return 0;
}
