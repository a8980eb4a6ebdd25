#pragma once

#include "higher/Solved.h"
#include "higher/rounds/RoundCondition.h"

namespace caretaker {

/// Solves a regular P-game (Hänsch, Slaats, Thomas 2009, Theorem 4): in each round the generator
/// emits its next letter, Adam picks an input and Eve an output. The answer holds for the whole
/// infinite sequence. The strategy has the generator's level, and runs the generator itself; its
/// letters are the inputs and then the outputs.
///
/// `condition.letters.parameters` must be the generator's letters.
llvm::Expected<Solved> solveParameterGame(const StackMachine &generator,
                                          const RoundCondition &condition,
                                          const SolveRequest &request);

} // namespace caretaker
