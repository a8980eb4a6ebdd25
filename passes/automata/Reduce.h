#pragma once

#include "automata/Automaton.h"
#include "support/Budget.h"

namespace caretaker {

// Each of these keeps the words, the kind of acceptance and determinism.

/// Drops the states, and their moves, that no path of moves leads to or that lead to no acceptance.
Automaton trim(const Automaton &automaton);

/// Trims, uses fewer priorities, and merges states and symbols that behave alike. The result is
/// never larger, and is the minimal automaton if it is deterministic, on finite words and without
/// stack or silent moves. It does what it can with part of the budget, so it cannot fail.
Automaton reduce(const Automaton &automaton, Budget &budget);

/// Sends each state and symbol to the one that `states` and `symbols` name; none drops a state with
/// its moves. Those that stay keep their names and order.
Automaton quotient(const Automaton &automaton, const IdVector<StateId, StateId> &states,
                   const IdVector<SymbolId, SymbolId> &symbols);

} // namespace caretaker
