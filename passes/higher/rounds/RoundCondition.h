#pragma once

#include "automata/Vpa.h"
#include "support/Budget.h"

namespace caretaker {

/// The letters of a game in rounds with a parameter, each kind numbered from 0.
struct RoundLetters {
  std::vector<std::string> parameters;
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;

  size_t size() const { return parameters.size() * inputs.size() * outputs.size(); }
  LetterId round(size_t parameter, size_t input, size_t output) const {
    return LetterId((parameter * inputs.size() + input) * outputs.size() + output);
  }
  /// One internal letter for each `round`, named as in "p1,x0,y1".
  Alphabet alphabet() const;
};

/// A deterministic and complete parity automaton on rounds. It starts in state 0.
struct RoundCondition {
  RoundLetters letters;
  IdVector<StateId, Priority> priorities;
  IdVector<StateId, IdVector<LetterId, StateId>> successors;

  size_t size() const { return priorities.size(); }
};

/// Merges the states that behave alike, by Moore's partition refinement. The result means nothing
/// if the budget runs out.
RoundCondition mergeAlike(RoundCondition condition, Budget &budget);

/// Lists what the automaton reaches on `letters.alphabet()`, with few priorities, and with the
/// states merged that then behave alike.
llvm::Expected<RoundCondition> listCondition(StairVpa &automaton, RoundLetters letters,
                                             Budget &budget);

} // namespace caretaker
