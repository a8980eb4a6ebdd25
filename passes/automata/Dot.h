#pragma once

#include "automata/Automaton.h"

namespace caretaker {

/// A Graphviz drawing. Moves between the same two states share one arrow.
std::string printDot(const Automaton &automaton);

} // namespace caretaker
