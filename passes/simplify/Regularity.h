#pragma once

#include "simplify/Answer.h"

namespace caretaker {

/// An automaton without a stack for the same words, or a pumping argument or forbidden pattern that
/// rules one out. Takes any automaton that can be determinized.
///
/// On finite words and for weak automata (Löding 2015, Corollary 4) it always finds the automaton
/// if there is one, and is exact if no silent move pops. Otherwise it may be `Undecided`.
llvm::Expected<Answer> removeStack(const Automaton &automaton, Budget &budget);

} // namespace caretaker
