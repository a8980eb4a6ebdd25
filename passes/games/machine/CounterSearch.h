#pragma once

#include "games/file/Game.h"
#include "games/machine/Machine.h"

namespace caretaker {

/// What a machine knows of the stack's height. Its states tell heights below `threshold` exactly,
/// and the others modulo `period`; its counter holds the number of whole periods. On an arena with
/// one symbol some threshold and period suffice (Fridman 2010, Theorem 9).
struct HeightView {
  uint32_t threshold = 0;
  uint32_t period = 1;
  bool hasCounter = true;
};

struct CounterAttempt {
  std::optional<Machine> machine;
  /// If there is no machine, what stood in the way first. May be empty.
  std::string obstacle;
};

/// Searches for a winning machine with that view and no other stack. It solves the game, and where
/// the strategy depends on more than the machine can know, tries each move there and solves again.
/// Gives up after `mostTries` solutions, or when the budget is exhausted.
CounterAttempt searchCounterMachine(const Game &game, Player winner, HeightView view,
                                    size_t mostTries, Budget &budget);

} // namespace caretaker
