#pragma once

#include "higher/StackMachine.h"
#include "support/Budget.h"

#include <functional>

namespace caretaker {

/// What every solver of games with nested stacks is told.
struct SolveRequest {
  Budget &budget;
  bool wantsStrategy = false;
  /// Hears now and then what the solver is doing. May be empty.
  std::function<void(llvm::StringRef)> progress = {};
};

struct Solved {
  Player winner = Player::Eve;
  /// The winner's strategy, if it was asked for: a deterministic automaton that reads the
  /// opponent's moves and emits the winner's. In an arena its letters are the numbers of the moves,
  /// from 1.
  std::optional<StackMachine> strategy;
};

} // namespace caretaker
