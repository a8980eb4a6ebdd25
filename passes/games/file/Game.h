#pragma once

#include "automata/lazy/ParityVpa.h"
#include "games/file/WordCondition.h"

namespace caretaker {

/// A game file of level 1 as an arena with one of the solver's conditions. A move's label is a
/// position in the rules' transitions; a move without one is the only move of its state.
class Game {
public:
  /// `words` counts only under `win caret` and `win automaton`. The budget must outlive the game.
  static llvm::Expected<std::unique_ptr<Game>> make(const GameFile &file,
                                                    const WordCondition &words, Budget &budget);

  const GameRules &rules() const { return listed; }
  Arena &arena() const { return product ? *product : *plain; }
  Condition condition() const { return winning; }
  /// Whether the arena's stack holds more than the rules' symbols.
  bool hasAutomatonStack() const { return product && winning == Condition::StairParity; }

  /// The name by which strategies know a move; none if no player makes it.
  LetterId nameOf(const Move &move) const {
    return move.label ? listed.graph.transitions[move.label.index()].letter : LetterId();
  }

private:
  llvm::Error addWords(const GameFile &file, const WordCondition &words, Budget &budget);

  GameRules listed;
  Condition winning = Condition::StairParity;
  std::unique_ptr<Arena> plain;
  LazyVpa automaton;
  std::unique_ptr<Arena> product;
};

/// If only one player ever has a choice, finds the winner by a search for a run of a
/// nondeterministic automaton, which saves determinizing it. Otherwise returns nothing.
llvm::Expected<std::optional<Player>> solveSolitaire(const GameFile &file,
                                                     const WordCondition &words, Budget &budget);

} // namespace caretaker
