#include "games/file/Game.h"

#include "automata/Adapters.h"
#include "games/file/ProductArena.h"

namespace caretaker {
namespace {

Condition conditionOf(GameFile::Win win) {
  switch (win) {
  case GameFile::Win::Parity: return Condition::Parity;
  case GameFile::Win::Bounded: return Condition::Bounded;
  case GameFile::Win::Unbounded: return Condition::Unbounded;
  default: return Condition::StairParity;
  }
}

/// Without a push, a move can only test for the empty stack, which is all there is.
void dropStack(GameRules &rules) {
  size_t kept = 0;
  for (auto [index, rule] : llvm::enumerate(rules.graph.transitions)) {
    if (!rule.appliesTo(SymbolId()))
      continue;
    rules.letters[kept] = rules.letters[index];
    rules.graph.transitions[kept++] = {rule.source, rule.target, rule.letter};
  }
  rules.letters.resize(kept);
  rules.graph.transitions.resize(kept);
}

} // namespace

llvm::Expected<std::unique_ptr<Game>> Game::make(const GameFile &file, const WordCondition &words,
                                                 Budget &budget) {
  auto game = std::make_unique<Game>();
  CARETAKER_TAKE(game->listed, rulesOf(file, budget));
  game->winning = conditionOf(file.win);
  if (file.win == GameFile::Win::Caret || file.win == GameFile::Win::Automaton)
    CARETAKER_TRY(game->addWords(file, words, budget));
  else
    game->plain = arenaOf(game->listed);
  if (game->winning == Condition::Parity && !game->listed.graph.usesStack())
    game->winning = Condition::StairParity;
  return game;
}

llvm::Error Game::addWords(const GameFile &file, const WordCondition &words, Budget &budget) {
  bool seesStack = !words.automaton || words.automaton->usesStack();
  bool lendsStack = words.automaton && seesStack && !listed.graph.usesStack();
  if (lendsStack)
    dropStack(listed);
  CARETAKER_TAKE(WordLetters letters, lettersOf(file, listed, seesStack && !lendsStack));
  if (lendsStack) {
    Automaton own = overLetters(*words.automaton, letters.alphabet);
    std::optional<Automaton> visibly = asVisibly(own);
    if (!visibly || isDeterministic(own)) {
      CARETAKER_TRY(requireDeterministic(own, "a condition that is not visibly pushdown"));
      CARETAKER_TAKE(listed, runAlongside(listed, own, budget));
      plain = arenaOf(listed);
      winning = own.isStair ? Condition::StairParity : Condition::Parity;
      return llvm::Error::success();
    }
    CARETAKER_TAKE(std::unique_ptr<StairVpa> stair, asStairVpa(*visibly, budget));
    automaton = viewOf(std::move(stair));
  } else {
    CARETAKER_TAKE(std::unique_ptr<StairVpa> stair,
                   conditionAutomaton(words, letters.alphabet, budget));
    automaton = viewOf(std::move(stair));
    // An automaton that ignores the stack counts every position, not only the arena's stair.
    winning = seesStack ? Condition::StairParity : Condition::Parity;
  }
  plain = arenaOf(listed);
  product = productArena(*plain, *automaton, automaton->initialStates().front(),
                         std::move(letters.ofRule));
  return llvm::Error::success();
}

} // namespace caretaker
