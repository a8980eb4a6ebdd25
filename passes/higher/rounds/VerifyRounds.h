#pragma once

#include "higher/nested/VerifyNested.h"
#include "higher/rounds/RoundCondition.h"

namespace caretaker {

/// `findLostPlay` for the game of `solveParameterGame`. It plays the rounds on the generator's
/// stack, which may be one of `generatorLeads` letters ahead if the strategy's is.
llvm::Expected<std::optional<LostPlay>> findLostRounds(const StackMachine &generator,
                                                       const RoundCondition &condition,
                                                       const StackMachine &strategy,
                                                       const SolveRequest &request);

} // namespace caretaker
