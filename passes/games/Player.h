#pragma once

#include <cstdint>

namespace caretaker {

/// Eve is the controller, Adam the program and its input.
enum class Player : uint8_t { Eve, Adam };

constexpr Player opponent(Player player) {
  return player == Player::Eve ? Player::Adam : Player::Eve;
}

/// Even priorities favour Eve.
constexpr Player favouredBy(uint32_t priority) {
  return priority % 2 == 0 ? Player::Eve : Player::Adam;
}

/// The player as files and messages spell it.
constexpr const char *nameOf(Player player) { return player == Player::Eve ? "eve" : "adam"; }

} // namespace caretaker
