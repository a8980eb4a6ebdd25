#pragma once

#include "simplify/Runner.h"

#include <variant>

namespace caretaker {

/// Either the least automaton without a stack that shows the same priority as a complete
/// deterministic one after every finite word, or a pump that rules it out.
///
/// It learns the automaton as Kearns and Vazirani do, and looks for pumps in the words that tell
/// its states apart. That ends if the automaton exists. If no silent move pops it always ends: the
/// same top of the stack, higher than the number of pairs of states, hides whatever lies below it
/// from every word that has no pump.
llvm::Expected<std::variant<Automaton, Pump>> learnWithoutStack(const Automaton &automaton,
                                                                Budget &budget);

} // namespace caretaker
