#pragma once

#include "games/Strategy.h"
#include "games/file/Game.h"
#include "games/machine/Machine.h"

namespace caretaker {

struct BuiltMachine {
  Machine machine;
  /// Why it does not have the wanted format; empty if it has.
  std::string explanation;
};

/// Turns a winning strategy into a machine, which it has checked against the game. Without a wanted
/// format, or if it finds no machine of that format, it returns the simplest that it finds.
///
/// Pushdown always succeeds, and so do realtime and visibly if the game is such itself. For a game
/// with one symbol the search for a counter goes on for as long as the budget allows.
llvm::Expected<BuiltMachine> buildMachine(const Game &game, Strategy &strategy,
                                          std::optional<Format> wanted, Budget &budget);

} // namespace caretaker
