#pragma once

#include "automata/Automaton.h"
#include "spec/word/Letters.h"

namespace caretaker {

/// The automaton of a property, over the letters of its word. It stays in its state at positions
/// that none of its letters names. One for finite words must be in a final state at `end`.
llvm::Expected<Automaton> automatonOverWord(const Property &property, const WordAlphabet &alphabet);

} // namespace caretaker
