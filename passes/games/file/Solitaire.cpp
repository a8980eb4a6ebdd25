#include "automata/Adapters.h"
#include "automata/Search.h"
#include "games/Solve.h"
#include "games/file/Game.h"
#include "games/file/ProductArena.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {
namespace {

bool hasChoice(const GameRules &rules, Player player) {
  for (auto [state, leaving] : llvm::enumerate(rules.graph.transitionsBySource())) {
    if (rules.owners[StateId(state)] != player || leaving.size() < 2)
      continue;
    llvm::DenseSet<SymbolId> tested;
    for (uint32_t index : leaving)
      if (std::optional<SymbolId> top = rules.graph.transitions[index].top;
          !top || !tested.insert(*top).second)
        return true;
  }
  return false;
}

llvm::Expected<bool> canStrand(GameRules rules, Player chooser, Budget &budget) {
  for (Automaton::State &state : rules.graph.states)
    state.priority = chooser == Player::Eve ? 1 : 0;
  std::unique_ptr<Arena> arena = arenaOf(rules);
  CARETAKER_TAKE(std::unique_ptr<Strategy> strategy,
                 solveGame(*arena, Condition::StairParity, budget));
  return strategy->player() == chooser;
}

llvm::Expected<bool> canSpell(const GameRules &rules, const WordLetters &letters, BuchiVpa &words,
                              Budget &budget) {
  std::unique_ptr<Arena> arena = arenaOf(rules);
  LazyVpa automaton = viewOf(words);
  for (StateId start : automaton->initialStates()) {
    std::unique_ptr<Arena> runs = productArena(*arena, *automaton, start, letters.ofRule);
    auto isAccepting = [&](const Move &move) { return runs->priority(move.target) % 2 == 0; };
    CARETAKER_TAKE(std::optional<Lasso> lasso, findLasso(*runs, isAccepting, budget));
    if (lasso)
      return true;
  }
  return false;
}

} // namespace

llvm::Expected<std::optional<Player>> solveSolitaire(const GameFile &file,
                                                     const WordCondition &words, Budget &budget) {
  if (file.win != GameFile::Win::Caret && file.win != GameFile::Win::Automaton)
    return std::nullopt;
  CARETAKER_TAKE(GameRules rules, rulesOf(file, budget));
  // Adam would need the complement of an automaton, and wins too by withholding letters.
  Player chooser = hasChoice(rules, Player::Adam) ? Player::Adam : Player::Eve;
  if (chooser == Player::Adam &&
      (hasChoice(rules, Player::Eve) || words.automaton || llvm::is_contained(rules.letters, "")))
    return std::nullopt;
  bool seesStack = !words.automaton || words.automaton->usesStack();
  if (words.automaton && seesStack && !rules.graph.usesStack())
    return std::nullopt;

  CARETAKER_TAKE(WordLetters letters, lettersOf(file, rules, seesStack));
  std::unique_ptr<BuchiVpa> won;
  if (words.automaton) {
    CARETAKER_TAKE(Automaton visibly, visiblyOverLetters(*words.automaton, letters.alphabet));
    CARETAKER_TAKE(won, asBuchiVpa(visibly, budget));
  } else {
    won = words.translate(letters.alphabet, chooser == Player::Adam, budget);
  }
  CARETAKER_TAKE(bool strands, canStrand(rules, chooser, budget));
  CARETAKER_TAKE(bool wins, strands ? true : canSpell(rules, letters, *won, budget));
  if (budget.exhausted())
    return budget.error("searching the plays");
  return wins ? chooser : opponent(chooser);
}

} // namespace caretaker
