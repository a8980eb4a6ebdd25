#pragma once

#include "automata/Search.h"
#include "games/Strategy.h"

namespace caretaker {

/// Looks for a play that keeps to the strategy and that its player loses; nothing means that the
/// strategy wins. The loop is empty if the play ends: in a state that decides it, or where the
/// strategy has no move or does not follow the opponent's. Shares no code with the solvers.
llvm::Expected<std::optional<Lasso>> findLostPlay(Arena &arena, Condition condition,
                                                  Strategy &strategy, Budget &budget);

/// For a solver's own strategy: fails with `Undecided` unless it wins.
llvm::Error checkStrategy(Arena &arena, Condition condition, Strategy &strategy, Budget &budget);

} // namespace caretaker
