#pragma once

#include "support/Budget.h"
#include "synthesize/machine/Transducer.h"

namespace caretaker::synthesis {

struct MinimizeGoals {
  /// Groups whose hooks to do without, the most wanted first. Each list is tried whole, then in
  /// halves.
  std::vector<std::vector<uint32_t>> silent;
  /// Each list of groups is to do without the stack, all together or not at all.
  std::vector<std::vector<uint32_t>> stackless;
  /// Each list of transitions is to leave the state as it is.
  std::vector<std::vector<uint32_t>> idle;
};

struct Minimized {
  /// The same transitions in the same order, with states and symbols merged. Those of a group that
  /// needs no stack are moves. In a counter, a pop of `Transducer::none` stands for both symbols.
  Transducer transducer;
  StackForm form = StackForm::None;
};

/// Returns a transducer with the same outputs on every word that the given one reads. It merges
/// states greedily by congruence closure, in near-linear time for each goal that fails. If the
/// budget runs out the result is larger, but still right.
Minimized minimize(const Transducer &transducer, const MinimizeGoals &goals, Budget &budget);

} // namespace caretaker::synthesis
