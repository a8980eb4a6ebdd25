#pragma once

#include "automata/StairGraph.h"

namespace caretaker {

/// The states that have the least priority of a cycle of the stair, where that priority has the
/// given parity and all priorities are at least `floor`. It means nothing once the budget is
/// exhausted.
std::vector<bool> findDeciding(const StairGraph &graph, Priority parity, Priority floor,
                               Budget &budget);

/// Makes an automaton know whether its configuration can still reach a state of `goals`, which
/// depends on the whole stack. The result has the same runs, with the priorities that `priorityOf`
/// gives. At worst exponential: each frame learns the set of its states that can.
llvm::Expected<StairGraph>
withOutlook(const StairGraph &graph, std::vector<bool> goals,
            llvm::function_ref<Priority(Priority before, bool canReach)> priorityOf,
            Budget &budget);

/// A graph with the same runs and priorities, and fewer states where that is cheap to see.
llvm::Expected<StairGraph> compact(const StairGraph &graph, Budget &budget);

} // namespace caretaker
