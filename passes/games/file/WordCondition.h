#pragma once

#include "games/file/GameRules.h"

#include <functional>

namespace caretaker {

/// The condition of a game under `win caret` or `win automaton`.
struct WordCondition {
  /// Translates the formula, or its negation. Formulas are the business of a later library.
  std::function<std::unique_ptr<BuchiVpa>(const Alphabet &, bool isNegated, Budget &)> translate;
  /// Present instead of a formula.
  std::optional<Automaton> automaton;
};

/// The letters that a game's moves add to its word.
struct WordLetters {
  Alphabet alphabet;
  IdVector<LabelId, LetterId> ofRule;
};

/// Letters are internal, unless `seesStack`: then a push is a call and a pop a return, and it is an
/// error if a move of the file uses the stack in another way, or without a letter.
llvm::Expected<WordLetters> lettersOf(const GameFile &file, const GameRules &rules, bool seesStack);

/// The automaton over another alphabet, with its own kinds of letters. A letter "x,y" takes the
/// moves on "x,y", on "x" and on "y".
Automaton overLetters(const Automaton &automaton, const Alphabet &alphabet);

/// The automaton over another alphabet, with that one's kinds of letters.
llvm::Expected<Automaton> visiblyOverLetters(const Automaton &automaton, const Alphabet &alphabet);

/// A deterministic automaton for the condition. An automaton with a stack must have the same calls
/// and returns as the alphabet.
llvm::Expected<std::unique_ptr<StairVpa>>
conditionAutomaton(const WordCondition &condition, const Alphabet &alphabet, Budget &budget);

} // namespace caretaker
