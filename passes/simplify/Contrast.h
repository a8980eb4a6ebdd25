#pragma once

#include "simplify/Answer.h"
#include "simplify/Runner.h"

namespace caretaker {

/// A pump whose two sides differ in acceptance, and not just in priorities. Let B be y^k z v^k t or
/// y^(k + n * period) z v^k t. The infinite word is x B then `loop` forever, or if `repeats`, x
/// then B `loop` forever. No finite automaton accepts just one side for all k >= 0 and n >= 1.
struct Contrast {
  Pump pump;
  Letters loop;
  bool repeats = false;
  bool acceptsBalanced = false;
};

/// Tries short words to continue the pump with, and proves a contrast by inclusion. The automaton
/// is deterministic and reads infinite words. Finding nothing proves nothing.
llvm::Expected<std::optional<Contrast>> findContrast(const Automaton &automaton, const Pump &pump,
                                                     Budget &budget);

} // namespace caretaker
