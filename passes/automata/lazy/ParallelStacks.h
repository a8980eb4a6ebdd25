#pragma once

#include "automata/Words.h"

namespace caretaker {

// Runs two pushdown automata with one alphabet on a single stack, after Valiant's parallel
// stacking. A state holds the top few symbols of both stacks, and a symbol a piece of each. Where
// the stacks drift too far apart, the deep end of one is forgotten, and a run that comes back to it
// is lost. The window widens until no run is lost; if the budget ends first, that is `Undecided`.

/// The product, with Büchi or finite acceptance.
llvm::Expected<Automaton> intersectOnOneStack(const Automaton &left, const Automaton &right,
                                              Budget &budget);

/// A word that both accept. It may be found although runs are lost.
llvm::Expected<std::optional<Word>> findCommonWord(const Automaton &left, const Automaton &right,
                                                   Budget &budget);

} // namespace caretaker
