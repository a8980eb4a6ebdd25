#pragma once

#include "automata/StairGraph.h"
#include "automata/lazy/Steps.h"

namespace caretaker {

/// What the constructions of this folder start from: a deterministic automaton on infinite words,
/// completed, over its steps, with stair parity acceptance and the fewest priorities for that.
struct StairForm {
  static llvm::Expected<StairForm> of(const Automaton &automaton, Budget &budget);

  /// Restores the letters.
  Steps steps;
  StairGraph graph;
};

} // namespace caretaker
