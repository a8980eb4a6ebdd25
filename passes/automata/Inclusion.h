#pragma once

#include "automata/Words.h"

namespace caretaker {

/// A word that `first` accepts and `second` rejects, if there is one.
///
/// Decided if both are visibly pushdown with the same kinds of letters, or if one has no stack.
/// Otherwise the two stacks are kept in step as far as the budget allows. `second` must be
/// deterministic unless it is visibly pushdown or has no stack.
llvm::Expected<std::optional<Word>> findDifference(const Automaton &first, const Automaton &second,
                                                   Budget &budget);

/// Whether only the budget can keep `findDifference` from an answer.
llvm::Expected<bool> isInclusionDecidable(const Automaton &first, const Automaton &second);

} // namespace caretaker
