#pragma once

#include "higher/nested/NestedArena.h"
#include "support/Budget.h"

namespace caretaker {

/// Lists what a nested arena reaches as a higher-order pushdown automaton of the same level. A
/// labelled move emits `labels[label]` if it is `player`'s, and else reads it. Where the arena is a
/// strategy, so that only labelled moves of the opponent compete, the automaton is deterministic.
llvm::Expected<StackMachine> tabulate(NestedArena &arena, Player player,
                                      llvm::ArrayRef<std::string> labels, Budget &budget);

} // namespace caretaker
