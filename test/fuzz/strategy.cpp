#include "chains/SolveFile.h"
#include "games/Dot.h"
#include "games/machine/MachineText.h"
#include "games/machine/VerifyMachine.h"
#include "higher/MachineToC.h"

using namespace caretaker;

static void checkNested(const SourceText &source) {
  std::optional<StackMachine> strategy = llvm::expectedToStdOptional(parseNestedStrategy(source));
  if (!strategy)
    return;
  machineToC(*strategy, "A strategy");
  GameFile file = llvm::cantFail(parseGameFile(
      {"game", "level 2\ninitial p\nwin parity min even\nadam p priority 2\neve q priority 1\n"
               "p -> q on a push A copy 2\nq -> q on b pop A\nq -> p on c drop 2\n"}));
  Budget budget(20'000);
  llvm::consumeError(verifyTowerFile(file, *strategy, {WordCondition()}, {budget}).takeError());
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SourceText source("input", decodeText(std::string(data, data + size)));
  checkNested(source);
  std::optional<Machine> machine = llvm::expectedToStdOptional(parseMachine(source));
  if (!machine)
    return 0;
  printMachineAsC(*machine);
  printMachineAsDot(*machine);
  printMachine(*machine);
  GameFile file = llvm::cantFail(parseGameFile({"game", "initial p\nwin bounded\nadam p\neve q\n"
                                                        "p -> q on a push A\np -> q on b\n"
                                                        "q -> p on c pop A\nq -> p on d\n"}));
  Budget budget(20'000);
  std::unique_ptr<Game> game = llvm::cantFail(Game::make(file, {}, budget));
  llvm::consumeError(findLostPlay(*game, *machine, budget).takeError());
  return 0;
}
