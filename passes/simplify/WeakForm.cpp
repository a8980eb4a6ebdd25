#include "simplify/WeakForm.h"

#include "automata/Boolean.h"
#include "simplify/Outlook.h"
#include "simplify/StairForm.h"

namespace caretaker {

llvm::Expected<Ranked> rankStates(const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(StairForm form, StairForm::of(automaton, budget));
  StairGraph &graph = form.graph;
  for (Automaton::State &state : graph.automaton.states)
    state.priority += Ranked::unranked;

  // A weak automaton has a state for each rank. With a stack, others can have ever more ranks.
  const Priority lastRank = automaton.states.size() + 2;
  Ranked result;
  for (Priority rank = 0; rank <= lastRank && !result.isFinal; ++rank) {
    auto assign = [&](Priority before, bool canRefute) {
      return before < Ranked::unranked || canRefute ? before : rank;
    };
    CARETAKER_TAKE(graph,
                   withOutlook(graph, findDeciding(graph, 1 - rank % 2, Ranked::unranked, budget),
                               assign, budget));
    std::vector<Priority> priorities = prioritiesOf(graph.automaton);
    result.isAllRanked = *llvm::max_element(priorities) < Ranked::unranked;
    result.isFinal = result.isAllRanked || (rank > 0 && !llvm::is_contained(priorities, rank));
  }
  result.automaton = form.steps.restore(std::move(graph.automaton));
  result.automaton.isStair = false;
  for (Automaton::State &state : result.automaton.states)
    state.priority = std::min(state.priority, Ranked::unranked);
  return result;
}

llvm::Expected<Answer> weakNormalForm(const Automaton &automaton, Budget &budget) {
  CARETAKER_TRY(requireInfiniteWords(automaton, "the weak normal form"));
  CARETAKER_TAKE(Automaton deterministic, determinize(automaton, budget));
  CARETAKER_TAKE(Ranked ranked, rankStates(deterministic, budget));
  if (!ranked.isFinal)
    return llvm::make_error<Undecided>(
        "the words may need more changes between acceptance and rejection than the automaton has "
        "states, and no weak automaton is looked for beyond that");
  if (!ranked.isAllRanked)
    return Answer{std::nullopt, "A run can stay forever where both acceptance and rejection are "
                                "still possible, and be accepting or not. No deterministic weak "
                                "automaton allows that.\n"};
  ranked.automaton.acceptance = Acceptance::Weak;
  for (Automaton::State &state : ranked.automaton.states)
    state.priority %= 2;
  return Answer{std::move(ranked.automaton)};
}

} // namespace caretaker
