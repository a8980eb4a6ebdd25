#pragma once

#include "chains/LimitAutomaton.h"
#include "spec/syntax/Syntax.h"

namespace caretaker {

class Names;
struct Property;
struct WordAlphabet;

/// `stack limit`: if infinitely many calls that the first automaton's letters name never return,
/// the chain accepts those letters. A call that several letters name takes the first of them.
struct StackLimit {
  Chain chain;
  /// How many symbols of the chain's stacks a controller remembers.
  uint32_t window = 0;
};

/// Reads the automata of a rule's `stack limit`.
llvm::Expected<StackLimit> readStackLimit(const RuleSyntax &rule, Names &names);

/// The words that break the property, which has a limit. The automaton is exact as far as the
/// window reaches.
std::unique_ptr<BuchiVpa> wordsWithBadLimit(const Property &property, const WordAlphabet &alphabet,
                                            Doubt doubt, Budget &budget);

} // namespace caretaker
