#pragma once

#include "automata/PushdownSystem.h"
#include "support/Budget.h"

#include <memory>
#include <optional>
#include <vector>

namespace caretaker {

/// The moves of a run from the initial state and the empty stack, those of finished calls included.
using Run = std::vector<Move>;

/// A run that repeats `loop` forever. The loop ends in the state that it starts in, and pops only
/// what it pushed, or the empty stack.
struct Lasso {
  Run stem;
  Run loop;
};

class Summaries;

/// Explores a pushdown system over procedure summaries, cheapest runs first, only as far as asked.
class RunSearch {
public:
  RunSearch(PushdownSystem &system, Budget &budget);
  ~RunSearch();

  /// Goes on to a reachable state that no earlier call returned; none when there are no more.
  llvm::Expected<StateId> nextState();
  /// A cheapest run to a state that `nextState` has returned.
  llvm::Expected<Run> runTo(StateId state);

private:
  std::unique_ptr<Summaries> summaries;
};

/// Finds a cheap run that takes accepting moves infinitely often, if there is any such run.
llvm::Expected<std::optional<Lasso>> findLasso(PushdownSystem &system,
                                               llvm::function_ref<bool(const Move &)> isAccepting,
                                               Budget &budget);

/// Finds a cheap run on which infinitely many counted pushes are never popped, if there is one.
llvm::Expected<std::optional<Lasso>>
findGrowingLasso(PushdownSystem &system, llvm::function_ref<bool(const Move &)> isCounted,
                 Budget &budget);

} // namespace caretaker
