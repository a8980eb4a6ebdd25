#pragma once

#include "simplify/Answer.h"

namespace caretaker {

/// An automaton whose priorities tell the rank of the words that it accepts from there on. Rank 0
/// accepts all words. From rank k, a run that never comes to a lower rank is accepting exactly if k
/// is even. Ranks never rise along a run, and depend only on the language.
struct Ranked {
  /// The priority of the states that have no rank, or none that was found.
  static constexpr Priority unranked = Priority{1} << 31;

  /// Deterministic and complete. If all states have a rank, it has the words of the original.
  Automaton automaton;
  bool isAllRanked = false;
  /// Whether the other states are known to have no rank.
  bool isFinal = false;
};

/// Takes a deterministic automaton on infinite words. All states of a weak one get a rank.
llvm::Expected<Ranked> rankStates(const Automaton &automaton, Budget &budget);

/// The normal form of weak automata (Löding 2015, Theorem 3): the states of even rank are final.
/// Read on finite words, two normal forms agree exactly if they do on infinite words, and one is
/// regular exactly if it is so on infinite words. Takes any automaton that can be determinized, and
/// tells if no deterministic weak automaton has its words.
llvm::Expected<Answer> weakNormalForm(const Automaton &automaton, Budget &budget);

} // namespace caretaker
