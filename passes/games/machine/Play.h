#pragma once

#include "games/file/GameRules.h"
#include "games/machine/Machine.h"

#include <llvm/Support/raw_ostream.h>

namespace caretaker {

/// Lets a person play against the machine, until a player has no move or `readLine` has no line.
/// Fails with an `InputError` if the machine does not fit the game.
llvm::Error playAgainst(const GameRules &rules, const Machine &machine,
                        llvm::function_ref<std::optional<std::string>()> readLine,
                        llvm::raw_ostream &out);

} // namespace caretaker
