#pragma once

#include "games/Strategy.h"
#include "support/Budget.h"

#include <memory>

namespace caretaker {

struct SolveOptions {
  /// Makes Eve's strategy leave her as free as it can, taking the arena to list her moves from the
  /// most to the least wanted. A move that comes before the first allowed one then loses, or closes
  /// a cycle that puts an obligation off forever. Under `Safety` every winning move is allowed,
  /// whatever this says.
  bool permissive = false;
};

/// Solves the game from the initial state and the empty stack, and returns a winning strategy of
/// the winner, who is its `player()`. The arena must outlive it. `checkStrategy` confirms it.
///
/// The exits of a frame are the states from which it may pop. At each push the winner makes a
/// claim: the exits that are good for Eve. Only exits that the frame can reach count, and a frame
/// is solved once for all callers with one claim, so keep return addresses in symbols and out of
/// states.
///
/// Except under `Parity`, and for the player who has to end a `Safety` or `Reachability` play, the
/// memory is the current frame's claim: an internal move keeps it, a push saves it and makes the
/// callee's, and a pop restores it.
llvm::Expected<std::unique_ptr<Strategy>> solveGame(Arena &arena, Condition condition,
                                                    Budget &budget, SolveOptions options = {});

} // namespace caretaker
