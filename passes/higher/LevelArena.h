#pragma once

#include "higher/nested/NestedArena.h"

#include <memory>

namespace caretaker {

/// Returns the game on the machine's configurations. Each move of the machine starts with an
/// internal move whose label is its position in `machine.moves`. The machine must outlive the
/// arena.
///
/// An `uncopy` that follows a pop or a push in one move is offered before it is known to apply. If
/// it does not, the mover is then left without a move, and so gains nothing by it.
std::unique_ptr<NestedArena> makeLevelArena(const StackMachine &machine);

} // namespace caretaker
