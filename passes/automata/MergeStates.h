#pragma once

#include "automata/StairGraph.h"

namespace caretaker {

/// Merges states, and symbols, of a deterministic automaton wherever no run can tell. That goes
/// beyond bisimulation, since a state may do anything on a symbol that it never meets. Finding the
/// smallest such automaton is hard, so this is greedy. It stops early when the budget is exhausted.
Automaton mergeStates(const StairGraph &graph, Budget &budget);

} // namespace caretaker
