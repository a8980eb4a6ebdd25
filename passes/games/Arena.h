#pragma once

#include "automata/Vpa.h"

namespace caretaker {

/// Eve is the controller, Adam the program and its input.
enum class Player : uint8_t { Eve, Adam };

constexpr Player opponent(Player player) {
  return player == Player::Eve ? Player::Adam : Player::Eve;
}

/// A pushdown system whose states belong to players. A player without a move loses. C programs and
/// game files both reach the solver through this interface.
class Arena : public PushdownSystem {
public:
  virtual Player owner(StateId state) = 0;
  virtual Priority priority(StateId state) = 0;
};

} // namespace caretaker
