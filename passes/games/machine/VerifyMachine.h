#pragma once

#include "automata/Search.h"
#include "games/file/Game.h"
#include "games/machine/Machine.h"

namespace caretaker {

/// Looks for a play that the machine loses; nothing means that it wins the game. Two unrelated
/// stacks are beyond any algorithm, so this fails with `Undecided` unless the machine's stack grows
/// and shrinks with the game's, give or take a few symbols a frame.
llvm::Expected<std::optional<Lasso>> findLostPlay(const Game &game, const Machine &machine,
                                                  Budget &budget);

/// The names of the moves, with the loop in brackets.
std::string spellPlay(const Game &game, const Lasso &play);

} // namespace caretaker
