#include "games/Dot.h"
#include "games/machine/MachineText.h"
#include "games/machine/VerifyMachine.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SourceText source("input", decodeText(std::string(data, data + size)));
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
