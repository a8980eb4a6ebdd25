#include "automata/AutFormat.h"
#include "chains/SolveFile.h"
#include "games/Dot.h"
#include "games/Solve.h"
#include "games/machine/BuildMachine.h"
#include "spec/Translate.h"

using namespace caretaker;

namespace {

// In both of these, only the budget may keep the winner's strategy from passing its check.

void solveTowers(const GameFile &file, const WordCondition &words, llvm::StringRef generator,
                 Budget &budget) {
  FileServices services{
      words, {}, [&] { return SourceText("input.gen", generator.str()); }, [](llvm::StringRef) {}};
  auto solved =
      llvm::expectedToStdOptional(solveTowerFile(file, nullptr, services, {budget, true}));
  if (!solved)
    return;
  StackMachine strategy =
      llvm::cantFail(parseNestedStrategy({"output", printStackMachine(*solved->strategy)}));
  auto lost = llvm::expectedToStdOptional(verifyTowerFile(file, strategy, services, {budget}));
  if (lost ? lost->has_value() : !budget.exhausted())
    abort();
}

void solvePushdown(const GameFile &file, const WordCondition &words, Budget &budget) {
  auto game = llvm::expectedToStdOptional(Game::make(file, words, budget));
  if (!game)
    return;
  auto strategy =
      llvm::expectedToStdOptional(solveGame((*game)->arena(), (*game)->condition(), budget));
  if (strategy &&
      !llvm::expectedToStdOptional(buildMachine(**game, **strategy, std::nullopt, budget)) &&
      !budget.exhausted())
    abort();
}

} // namespace

/// A game, and after form feeds, the automaton and the generator that it names.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::string text = decodeText(std::string(data, data + size));
  auto [rules, named] = llvm::StringRef(text).split('\f');
  auto [automaton, generator] = named.split('\f');
  auto file = llvm::expectedToStdOptional(parseGameFile({"input.game", rules.str()}));
  if (!file)
    return 0;
  printArenaAsDot(*file);
  WordCondition words;
  if (file->win == GameFile::Win::Automaton) {
    words.automaton = llvm::expectedToStdOptional(parseAutomaton({"input.aut", automaton.str()}));
    if (!words.automaton || words.automaton->acceptance == Acceptance::Finite)
      return 0;
  } else if (file->win == GameFile::Win::Caret) {
    auto formula = llvm::expectedToStdOptional(LetterFormula::parse(*file->source, file->formula));
    if (!formula)
      return 0;
    words.translate = [formula](const Alphabet &alphabet, bool isNegated, Budget &budget) {
      return (isNegated ? formula->negated() : *formula).translate(alphabet, budget);
    };
  } else if (!file->automata.empty()) {
    // A chain's automata are other files.
    return 0;
  }
  Budget budget(20'000);
  if (file->needsTowers())
    solveTowers(*file, words, generator, budget);
  else
    solvePushdown(*file, words, budget);
  return 0;
}
