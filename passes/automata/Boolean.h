#pragma once

#include "automata/lazy/Steps.h"

namespace caretaker {

// Automata with different alphabets are read over the union of both, and reject each other's
// letters. Where determinism is needed, the `InputError` names two moves that clash.

/// Gives two automata one alphabet. Those with a stack come out visibly pushdown if they all can.
/// Fails if only one of them reads finite words.
llvm::Expected<std::pair<Automaton, Automaton>> shareAlphabet(const Automaton &first,
                                                              const Automaton &second);

/// Returns a deterministic automaton as it is. Any other must be visibly pushdown or have no stack;
/// on infinite words the result has stair parity acceptance, or parity without a stack.
llvm::Expected<Automaton> determinize(const Automaton &automaton, Budget &budget);

/// A deterministic automaton for the other words, if `determinize` takes this one.
llvm::Expected<Automaton> complement(const Automaton &automaton, Budget &budget);

/// Puts any two automata side by side.
llvm::Expected<Automaton> unite(const Automaton &first, const Automaton &second, Budget &budget);

/// Exact if both are visibly pushdown, or one has no stack. Otherwise it succeeds if the two stacks
/// can be kept as one, and is `Undecided` if not.
llvm::Expected<Automaton> intersect(const Automaton &first, const Automaton &second,
                                    Budget &budget);

/// The product, over the letters of `steps`, with an automaton that has the same alphabet as the
/// one behind them and plain moves. It has Büchi or finite acceptance.
llvm::Expected<LazyVpa> intersectWithStackless(const Steps &steps, Automaton stackless,
                                               Budget &budget);

/// The same words with Büchi acceptance. Guessing may cost determinism.
llvm::Expected<Automaton> toBuchi(const Automaton &automaton, Budget &budget);
/// The same words with stair parity acceptance. It keeps determinism.
llvm::Expected<Automaton> toStair(const Automaton &automaton, Budget &budget);

} // namespace caretaker
