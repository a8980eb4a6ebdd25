#pragma once

#include "simplify/Answer.h"

namespace caretaker {

/// The simplest automaton for the same words that the budget finds: first without a stack, then
/// with the fewest priorities, then with few states. It keeps determinism.
llvm::Expected<Automaton> simplify(const Automaton &automaton, Budget &budget);

/// The same words under another kind of acceptance. The result is deterministic if the automaton
/// is, except where the kind is too weak for that: then it guesses. Only `Weak`, which always gives
/// the deterministic normal form, can have no answer.
llvm::Expected<Answer> convert(const Automaton &automaton, Acceptance acceptance, bool isStair,
                               Budget &budget);

} // namespace caretaker
