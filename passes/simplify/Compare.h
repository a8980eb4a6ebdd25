#pragma once

#include "automata/Words.h"
#include "simplify/Answer.h"

#include <array>

namespace caretaker {

enum class Relation : uint8_t { Includes, Equals };

struct Comparison {
  /// A word that only one of the two accepts; nothing if the relation holds.
  std::optional<Word> witness;
  /// Which one that is: 0 or 1.
  size_t acceptedBy = 0;
  /// The automata on which the question was settled. Each has the words of its original.
  std::array<Automaton, 2> automata;
};

/// Whether the words of `first` include, or are, those of `second`. Beyond the classes that
/// `findDifference` decides, it also tries each automaton without its stack or in weak normal form
/// (Löding 2015, Corollary 6), and is `Undecided` only past the budget.
llvm::Expected<Comparison> compare(const Automaton &first, const Automaton &second,
                                   Relation relation, Budget &budget);

/// An automaton for all the words that break the relation. It runs both automata on one stack, so
/// if it is empty, its states and symbols spell out a simulation between them.
llvm::Expected<Automaton> counterexamples(const Comparison &comparison, Relation relation,
                                          Budget &budget);

} // namespace caretaker
