#include "simplify/BoundedStack.h"

#include "automata/Priorities.h"
#include "automata/Search.h"
#include "automata/Stackless.h"
#include "automata/Syntax.h"
#include "automata/lazy/Steps.h"
#include "automata/lazy/VpaSystem.h"
#include "support/Format.h"
#include "support/Interner.h"

namespace caretaker {

llvm::Expected<std::optional<Automaton>> unfoldBoundedStack(const Automaton &automaton,
                                                            Budget &budget) {
  Steps steps(automaton);
  LazyVpa view = steps.view(budget);
  VpaSystem system(*view, budget);
  CARETAKER_TAKE(std::optional<Lasso> growth,
                 findGrowingLasso(system, [](const Move &) { return true; }, budget));
  if (growth)
    return std::nullopt;

  // The stair ends up on the lowest level that recurs, so lower levels get lower priorities.
  uint64_t perLevel =
      automaton.isStair ? llvm::alignTo(*llvm::max_element(prioritiesOf(automaton)) + 1, 2) : 0;
  Automaton result;
  result.alphabet = automaton.alphabet;
  result.acceptance = automaton.isStair ? Acceptance::Parity : automaton.acceptance;
  Interner<LabelId, std::vector<SymbolId>> stacks;
  Interner<StateId, std::pair<StateId, LabelId>> configurations;
  for (StateId state : view->initialStates())
    result.initial.push_back(configurations.intern({state, stacks.intern({})}));

  for (size_t next = 0; next < configurations.size(); ++next) {
    StateId state = configurations[StateId(next)].first;
    const std::vector<SymbolId> &stack = stacks[configurations[StateId(next)].second];
    uint64_t priority = stack.size() * perLevel + view->priority(state);
    if (priority > largestPriority)
      return std::nullopt;
    result.states.add({fmt::format("q{}", next), static_cast<Priority>(priority)});
    for (LetterId step : steps.alphabet().ids()) {
      llvm::SmallVector<Successor> successors;
      view->read(state, step, stack.empty() ? SymbolId() : stack.back(), successors);
      if (!budget.spend(1 + successors.size() * (2 + stack.size() / 16)))
        return budget.error("listing the configurations");
      for (Successor successor : successors) {
        std::vector<SymbolId> after = stack;
        if (steps.alphabet()[step].kind == LetterKind::Call)
          after.push_back(successor.pushed);
        if (steps.alphabet()[step].kind == LetterKind::Return && !after.empty())
          after.pop_back();
        StateId target = configurations.intern({successor.target, stacks.intern(std::move(after))});
        result.transitions.push_back({StateId(next), target, steps.reads(step), {}, false, {}});
      }
    }
  }
  return withPlainMoves(result);
}

} // namespace caretaker
