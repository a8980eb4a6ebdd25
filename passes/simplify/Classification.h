#pragma once

#include "simplify/StairForm.h"

namespace caretaker {

/// A deterministic parity automaton with `count` priorities for the same words, if there is one.
///
/// It solves the classification game (Löding 2015, Lemma 8 and Theorem 9): Adam spells a word, Eve
/// answers each letter with a priority, and wins if her priorities are accepting exactly when the
/// word is accepted. Her pushdown strategy is the automaton. Exponential.
llvm::Expected<std::optional<Automaton>> classify(const StairForm &form, Priority count,
                                                  Budget &budget);

} // namespace caretaker
