#include "simplify/Simplify.h"

#include "automata/Adapters.h"
#include "automata/Boolean.h"
#include "automata/Priorities.h"
#include "automata/Reduce.h"
#include "simplify/Index.h"
#include "simplify/Regularity.h"
#include "simplify/Unstair.h"
#include "simplify/WeakForm.h"

namespace caretaker {
namespace {

using Construction = llvm::Expected<Answer> (*)(const Automaton &, Budget &);

/// What a construction finds with a quarter of the budget.
llvm::Expected<std::optional<Automaton>> tryFor(Construction construction,
                                                const Automaton &automaton, Budget &budget) {
  CARETAKER_TAKE(std::optional<Answer> answer,
                 attempt(budget, 4, [&](Budget &part) { return construction(automaton, part); }));
  return answer ? std::move(answer->automaton) : std::nullopt;
}

bool hasBuchiPriorities(const Automaton &automaton) {
  return *llvm::max_element(prioritiesOf(automaton)) <= 1;
}

void nameSimplestAcceptance(Automaton &automaton) {
  if (automaton.acceptance == Acceptance::Finite)
    return;
  automaton.isStair = automaton.isStair && automaton.usesStack();
  if (hasBuchiPriorities(automaton))
    automaton.acceptance = Acceptance::Buchi;
  if (findAlternatingMove(automaton))
    return;
  automaton.acceptance = Acceptance::Weak;
  automaton.isStair = false;
  for (Automaton::State &state : automaton.states)
    state.priority %= 2;
}

/// Stays deterministic if that is found to be possible.
llvm::Expected<Automaton> withoutStair(const Automaton &automaton, Budget &budget) {
  if (!automaton.isStair)
    return automaton;
  if (isDeterministic(automaton)) {
    CARETAKER_TAKE(std::optional<Automaton> plain, tryFor(unstair, automaton, budget));
    if (plain)
      return std::move(*plain);
  }
  return toBuchi(automaton, budget);
}

/// Stays deterministic if that is found to be possible.
llvm::Expected<Automaton> withBuchiPriorities(const Automaton &automaton, Budget &budget) {
  if (hasBuchiPriorities(automaton))
    return automaton;
  if (isDeterministic(automaton)) {
    CARETAKER_TAKE(std::optional<Automaton> fewest,
                   tryFor(automaton.isStair ? stairIndex : parityIndex, automaton, budget));
    if (fewest && hasBuchiPriorities(*fewest))
      return std::move(*fewest);
  }
  return toBuchi(automaton, budget);
}

} // namespace

llvm::Expected<Automaton> simplify(const Automaton &automaton, Budget &budget) {
  Automaton best = reduce(automaton, budget);
  auto improve = [&](Construction construction, auto isBetter) -> llvm::Error {
    CARETAKER_TAKE(std::optional<Automaton> other, tryFor(construction, best, budget));
    if (other && isBetter(*other))
      best = std::move(*other);
    return llvm::Error::success();
  };
  if (isDeterministic(best) || asVisibly(best))
    CARETAKER_TRY(improve(removeStack, [](const Automaton &) { return true; }));
  nameSimplestAcceptance(best);
  if (best.acceptance >= Acceptance::Buchi && isDeterministic(best)) {
    CARETAKER_TRY(improve(best.isStair ? stairIndex : parityIndex, [&](const Automaton &other) {
      return countPriorities(other) < countPriorities(best);
    }));
    if (best.isStair)
      CARETAKER_TRY(improve(unstair, [&](const Automaton &other) {
        return countPriorities(other) <= countPriorities(best) &&
               other.states.size() <= best.states.size();
      }));
    nameSimplestAcceptance(best);
  }
  return reduce(best, budget);
}

llvm::Expected<Answer> convert(const Automaton &automaton, Acceptance acceptance, bool isStair,
                               Budget &budget) {
  if (acceptance == Acceptance::Finite) {
    if (automaton.acceptance != Acceptance::Finite)
      return inputError({automaton.file, 0, 0, ""},
                        "an automaton on infinite words cannot be converted to 'finite'");
    return Answer{automaton};
  }
  CARETAKER_TRY(requireInfiniteWords(automaton, "that kind of acceptance"));
  if (acceptance == Acceptance::Weak)
    return weakNormalForm(automaton, budget);

  CARETAKER_TAKE(Automaton result, (isStair ? toStair : withoutStair)(automaton, budget));
  if (acceptance == Acceptance::Buchi) {
    CARETAKER_TAKE(result, withBuchiPriorities(result, budget));
  }
  if (isStair) {
    CARETAKER_TAKE(result, toStair(result, budget));
  }
  result.acceptance = acceptance;
  return Answer{std::move(result)};
}

} // namespace caretaker
