#include "automata/AutFormat.h"
#include "games/Dot.h"
#include "games/Solve.h"
#include "games/machine/BuildMachine.h"

using namespace caretaker;

/// A game, and after a form feed, the automaton that it names.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::string text = decodeText(std::string(data, data + size));
  auto [rules, automaton] = llvm::StringRef(text).split('\f');
  auto file = llvm::expectedToStdOptional(parseGameFile({"input.game", rules.str()}));
  if (!file)
    return 0;
  printArenaAsDot(*file);
  WordCondition words;
  words.automaton = llvm::expectedToStdOptional(parseAutomaton({"input.aut", automaton.str()}));
  if (file->needsTowers() || file->win == GameFile::Win::Caret ||
      (file->win == GameFile::Win::Automaton && !words.automaton))
    return 0;
  Budget budget(20'000);
  auto game = llvm::expectedToStdOptional(Game::make(*file, words, budget));
  if (!game)
    return 0;
  auto strategy =
      llvm::expectedToStdOptional(solveGame((*game)->arena(), (*game)->condition(), budget));
  if (!strategy)
    return 0;
  // Only the budget may keep a winning strategy from becoming a machine that passes its check.
  if (!llvm::expectedToStdOptional(buildMachine(**game, **strategy, std::nullopt, budget)) &&
      !budget.exhausted())
    abort();
  return 0;
}
