#pragma once

#include "higher/StackMachine.h"
#include "higher/rounds/RoundCondition.h"

namespace caretaker {

/// How far ahead the solver may run the generator, and so the checker must.
constexpr size_t generatorLeads[] = {2, 4, 6, 8, 12};

/// A game with a parameter.
struct Rounds {
  StackMachine generator;
  RoundCondition condition;
};

/// The same game, in which an endless generator is `lead` letters ahead of the rounds and the
/// condition keeps those letters. A state then shows at once whether a guess about them is right,
/// so wrong guesses drop out of the promises.
llvm::Expected<Rounds> runAhead(const StackMachine &generator, const RoundCondition &condition,
                                size_t lead, Budget &budget);

} // namespace caretaker
