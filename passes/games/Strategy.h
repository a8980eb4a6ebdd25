#pragma once

#include "games/Arena.h"

namespace caretaker {

/// Something that a strategy remembers. Ids are small, but not all of them are used.
using MemoryId = Id<struct MemoryTag>;

/// A pushdown strategy, made on demand. It has a memory, and a stack that moves with the arena's:
/// at each push it saves something, which it gets back at the matching pop. It may allow its player
/// several moves; every play that keeps to allowed moves is won.
class Strategy {
public:
  /// What the strategy remembers after a move. False if it does not allow the move.
  struct Step {
    MemoryId memory;
    /// What to save, after a push.
    MemoryId saved;
    explicit operator bool() const { return static_cast<bool>(memory); }
  };

  virtual ~Strategy() = default;

  virtual Player player() const = 0;
  virtual MemoryId initial() = 0;
  /// Follows one of the arena's moves from `state`, which a play must have reached with `memory`
  /// by allowed moves. All the opponent's moves are allowed. Only a pop looks at `saved`, which is
  /// none on the empty stack.
  virtual Step follow(StateId state, MemoryId memory, const Move &move, MemoryId saved) = 0;
};

} // namespace caretaker
