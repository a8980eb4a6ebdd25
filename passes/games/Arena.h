#pragma once

#include "automata/Vpa.h"
#include "games/Player.h"

namespace caretaker {

/// A pushdown system whose states belong to players. A player without a move loses. C programs and
/// game files both reach the solver through this interface.
class Arena : public PushdownSystem {
public:
  virtual Player owner(StateId state) = 0;
  virtual Priority priority(StateId state) = 0;
};

/// Which plays Eve wins, of those in which nobody is left without a move.
enum class Condition : uint8_t {
  Safety,       ///< No state has an odd priority. The play ends at the first that has.
  Reachability, ///< Some state has an even priority. The play ends at the first that has.
  Parity,       ///< The least priority that recurs is even.
  StairParity,  ///< The same, at the positions below which the stack never sinks again.
  Bounded,      ///< The stack's height does not tend to infinity.
  Unbounded,    ///< It does.
};

} // namespace caretaker
