#pragma once

#include "automata/lazy/ParityVpa.h"

namespace caretaker {

/// The letters of `stem`, and then those of `loop` forever. Finite if the loop is empty.
struct Word {
  std::vector<std::string> stem;
  std::vector<std::string> loop;
};

/// Reads `a b (c d)`. The word must have the automaton's letters, and a loop unless the automaton
/// reads finite words.
llvm::Expected<Word> parseWord(llvm::StringRef text, const Automaton &automaton);
/// The empty word is an empty string.
std::string printWord(const Word &word);

/// A short word that any pushdown automaton accepts, if it accepts one. Polynomial, but for
/// spelling the word out.
llvm::Expected<std::optional<Word>> findWord(const Automaton &automaton, Budget &budget);
/// The same for Büchi or finite acceptance, where a letter without a name reads nothing.
llvm::Expected<std::optional<Word>> findWord(LazyVpa automaton, bool isFinite, Budget &budget);

llvm::Expected<bool> accepts(const Automaton &automaton, const Word &word, Budget &budget);

} // namespace caretaker
