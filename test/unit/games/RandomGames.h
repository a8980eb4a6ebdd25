#pragma once

#include "games/file/Game.h"

#include <random>

namespace caretaker {

/// What the moves of a random game file may do.
struct GameShape {
  unsigned states = 4;
  unsigned symbols = 2;
  /// Letters fix what a move does to the stack: c pushes, r pops, a and b do neither.
  bool isVisibly = false;
};

/// A .game file with this text after `win`. Every move has one of the letters a, b, c and r.
std::string randomGameText(std::mt19937 &random, GameShape shape, llvm::StringRef win);

/// A game that Eve wins by knowing the stack, which few random games ask of her. Adam builds it,
/// she picks one of three answers, and a random finite automaton pops it to see whether hers is
/// right.
std::string randomQuizText(std::mt19937 &random, GameShape shape, llvm::StringRef win);

/// A deterministic .aut file over the letters a, b, c and r, with silent moves and missing ones.
std::string randomPushdownAutomaton(std::mt19937 &random, bool isStair);

/// A nondeterministic Büchi .aut file in which c is a call and r a return.
std::string randomVisiblyAutomaton(std::mt19937 &random);

/// A game with all that it refers to.
struct TestGame {
  /// `automaton` is the text of the file after `win automaton`.
  explicit TestGame(const std::string &text, const std::string &automaton = "");

  Budget budget;
  GameFile file;
  WordCondition words;
  std::unique_ptr<Game> game;
};

} // namespace caretaker
