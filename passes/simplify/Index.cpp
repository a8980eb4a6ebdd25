#include "simplify/Index.h"

#include "automata/Adapters.h"
#include "automata/Reduce.h"
#include "simplify/Classification.h"
#include "simplify/Outlook.h"
#include "support/Format.h"

namespace caretaker {
namespace {

constexpr llvm::StringLiteral whyOne =
    "Every rejected word has a prefix that no accepted word has, so missing moves do all the "
    "rejecting.\n";
constexpr llvm::StringLiteral whyTwo =
    "Some word is rejected although each of its prefixes starts an accepted word, so one priority "
    "is too few.\n";

/// An automaton with one priority, if rejection always shows after finitely many letters.
llvm::Expected<std::optional<Automaton>> withOnePriority(const StairForm &form, Budget &budget) {
  // A rejecting cycle from which an accepting one lies higher up settles it without an outlook.
  std::vector<bool> isLive = findDeciding(form.graph, 0, 0, budget);
  std::vector<bool> rejects = findDeciding(form.graph, 1, 0, budget);
  markBackwards(form.graph.graph(), isLive);
  for (size_t state = 0; state < isLive.size(); ++state)
    if (isLive[state] && rejects[state])
      return std::nullopt;

  constexpr Priority dead = 1, firstLive = 2;
  auto mark = [](Priority before, bool canAccept) { return canAccept ? before + firstLive : dead; };
  CARETAKER_TAKE(StairGraph graph, withOutlook(form.graph, std::move(isLive), mark, budget));
  rejects = findDeciding(graph, 1, firstLive, budget);
  if (budget.exhausted())
    return budget.error("looking for rejecting cycles");
  if (llvm::is_contained(rejects, true))
    return std::nullopt;
  for (Automaton::State &state : graph.automaton.states)
    state.priority = state.priority == dead;
  return reduce(form.steps.restore(std::move(graph.automaton)), budget);
}

llvm::Error checkInput(const Automaton &automaton) {
  CARETAKER_TRY(requireInfiniteWords(automaton, "the index"));
  return requireDeterministic(automaton, "the index");
}

} // namespace

llvm::Expected<Answer> parityIndex(const Automaton &automaton, Budget &budget) {
  CARETAKER_TRY(checkInput(automaton));
  Automaton best = automaton;
  best.acceptance = Acceptance::Parity;
  best = reduce(best, budget);
  if (countPriorities(best) == 1)
    return Answer{std::move(best), whyOne.str()};
  CARETAKER_TAKE(StairForm form, StairForm::of(best, budget));
  CARETAKER_TAKE(std::optional<Automaton> safety, withOnePriority(form, budget));
  if (safety) {
    safety->isStair = false;
    return Answer{std::move(safety), whyOne.str()};
  }

  // Lemma 7 keeps the priorities, so a visibly pushdown automaton needs no fewer than on the stair.
  size_t count = best.isVisibly ? std::max<size_t>(2, countPriorities(form.graph.automaton)) : 2;
  for (; count < countPriorities(best); ++count) {
    CARETAKER_TAKE(std::optional<Automaton> found, classify(form, count, budget));
    if (found)
      best = reduce(*found, budget);
  }
  count = countPriorities(best);
  return Answer{std::move(best),
                count == 2 ? whyTwo.str()
                           : fmt::format("With {} priorities, whichever parity the least has, the "
                                         "classifier loses the classification game.\n",
                                         count - 1)};
}

llvm::Expected<Answer> stairIndex(const Automaton &automaton, Budget &budget) {
  CARETAKER_TRY(checkInput(automaton));
  CARETAKER_TAKE(StairForm form, StairForm::of(automaton, budget));
  size_t count = countPriorities(form.graph.automaton);
  if (count <= 2) {
    CARETAKER_TAKE(std::optional<Automaton> safety, withOnePriority(form, budget));
    if (safety)
      return Answer{std::move(safety), whyOne.str()};
  } else if (!asVisibly(automaton)) {
    return llvm::make_error<Undecided>(fmt::format(
        "{} priorities are enough on the stair. The automaton is not visibly pushdown, so one that "
        "uses its stack in another way might need fewer",
        count));
  }
  return Answer{reduce(form.steps.restore(form.graph.automaton), budget),
                count == 2 ? whyTwo.str()
                           : fmt::format("Accepting and rejecting cycles of the stair lie inside "
                                         "one another too deeply for {} priorities.\n",
                                         count - 1)};
}

} // namespace caretaker
