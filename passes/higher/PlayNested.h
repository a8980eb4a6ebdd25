#pragma once

#include "games/machine/Play.h"
#include "higher/StackMachine.h"

namespace caretaker {

// The arguments must outlive the results.

/// Move i has the name `names[i]`.
std::unique_ptr<GameBoard> boardOf(const StackMachine &arena, llvm::ArrayRef<std::string> names);

/// A game in rounds that also shows an endless generator's letter for each round.
llvm::Expected<std::unique_ptr<GameBoard>> withParameter(std::unique_ptr<GameBoard> rounds,
                                                         const StackMachine &generator);

std::unique_ptr<Rival> rivalOf(const StackMachine &strategy);

} // namespace caretaker
