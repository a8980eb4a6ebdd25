#pragma once

#include "automata/StairGraph.h"

namespace caretaker {

/// A state before a call and the state after its return.
using ClosedPair = std::pair<StateId, StateId>;

/// Words with which a run can put off, and later take back, any number of visits to a priority.
/// After `stem`, each `rise` passes that priority and leaves calls open, and `fall` closes them.
/// Between two rises the run must `rest`, where a higher priority of the other parity decides.
/// `turn` starts the way down, and each `unrest` undoes a `rest`. With q, q' and q'' as states:
///
///   q -rise-> q    q -cross-> q'    q' -rest-> q    q -turn-> q''
///   q'' -unrest-> q''    q'' -fall-> q'
struct ForbiddenPattern {
  std::vector<LetterId> stem, rise, cross, rest, turn, unrest, fall;
  bool isRisingAccepted = false;
};

struct PatternSearch {
  std::optional<ForbiddenPattern> pattern;
  /// Without a pattern: how deeply near misses nest within each closed pair, from 1 up.
  llvm::DenseMap<ClosedPair, uint32_t> heights;
};

/// Looks for a forbidden pattern (Löding 2015, Section 4.3) in a complete deterministic automaton.
/// With one, its words are as hard as "infinitely many calls stay open" or the opposite, which no
/// deterministic parity automaton recognises (Lemma 17). Polynomial.
llvm::Expected<PatternSearch> findForbiddenPattern(const StairGraph &graph, Budget &budget);

} // namespace caretaker
