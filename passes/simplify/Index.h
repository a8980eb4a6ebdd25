#pragma once

#include "simplify/Answer.h"

namespace caretaker {

// Both take a deterministic automaton on infinite words, and always answer with one that has the
// least number of priorities. A missing move rejects for free, so one priority is enough whenever
// every rejected word has a prefix that no accepted word has.

/// Among deterministic pushdown parity automata (Löding 2015, Theorem 9). Exponential. The
/// automaton must not have stair acceptance.
llvm::Expected<Answer> parityIndex(const Automaton &automaton, Budget &budget);

/// Among deterministic visibly pushdown stair parity automata (Theorem 13). Polynomial, except for
/// telling one priority from two. For other automata, an index above 2 is `Undecided`.
llvm::Expected<Answer> stairIndex(const Automaton &automaton, Budget &budget);

} // namespace caretaker
