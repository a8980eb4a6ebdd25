#pragma once

#include "games/file/GameFile.h"
#include "games/machine/Machine.h"

namespace caretaker {

/// The arena for Graphviz. Eve's states are round and Adam's square.
std::string printArenaAsDot(const GameFile &file);

/// The machine for Graphviz. Its own moves are bold, and silent ones dashed.
std::string printMachineAsDot(const Machine &machine);

} // namespace caretaker
