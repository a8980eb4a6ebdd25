#pragma once

#include "simplify/Answer.h"

namespace caretaker {

/// If no run's stack grows without bound, the automaton of its configurations, which has no stack.
/// It takes any automaton, and keeps determinism. Exponential in the bound.
llvm::Expected<std::optional<Automaton>> unfoldBoundedStack(const Automaton &automaton,
                                                            Budget &budget);

} // namespace caretaker
