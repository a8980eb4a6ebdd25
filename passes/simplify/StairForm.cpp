#include "simplify/StairForm.h"

#include "automata/Complete.h"
#include "simplify/Outlook.h"
#include "support/Diagnostic.h"

namespace caretaker {

llvm::Expected<StairForm> StairForm::of(const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(Automaton total, complete(automaton, budget));
  Steps steps(total);
  LazyVpa view = steps.view(budget);
  if (!total.isStair && findAlternatingMove(total))
    view = liftOntoStair(std::move(view), budget);
  CARETAKER_TAKE(StairGraph graph,
                 StairGraph::of(std::move(view), Acceptance::Parity, /*isStair=*/true, budget));
  useFewestPriorities(graph.automaton, graph.graph(), budget);
  CARETAKER_TAKE(graph, compact(graph, budget));
  return StairForm{std::move(steps), std::move(graph)};
}

} // namespace caretaker
