#include "automata/Search.h"

#include "automata/Summaries.h"
#include "support/Diagnostic.h"

namespace caretaker {

RunSearch::RunSearch(PushdownSystem &system, Budget &budget)
    : summaries(std::make_unique<Summaries>(system, budget)) {}

RunSearch::~RunSearch() = default;

llvm::Expected<StateId> RunSearch::nextState() {
  while (true) {
    CARETAKER_TAKE(Summaries::NodeId node, summaries->settleNext());
    if (!node)
      return StateId();
    if (StateId state = summaries->stateOf(node); summaries->cheapestNode(state) == node)
      return state;
  }
}

llvm::Expected<Run> RunSearch::runTo(StateId state) {
  return summaries->expand(summaries->stepsTo(summaries->cheapestNode(state)));
}

} // namespace caretaker
