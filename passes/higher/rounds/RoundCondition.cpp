#include "higher/rounds/RoundCondition.h"

#include "support/Components.h"
#include "support/Format.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// Lowers each priority as far as the cycles allow (Carton, Maceiras 1999): in each component the
/// least priority becomes 0 or 1, and the rest of it is treated likewise from there up.
void lowerPriorities(RoundCondition &condition, Budget &budget) {
  IdVector<StateId, Priority> lowered(condition.size(), 0);
  IdVector<StateId, bool> isDone(condition.size(), false);
  while (llvm::is_contained(isDone, false) &&
         budget.spend(condition.size() * condition.letters.size() / 8)) {
    std::vector<std::vector<uint32_t>> edges(condition.size());
    for (StateId state : condition.priorities.ids())
      for (StateId next : condition.successors[state])
        if (!isDone[state] && !isDone[next])
          edges[state.index()].push_back(next.index());
    Components components = findComponents(
        condition.size(), [&](uint32_t state) { return llvm::ArrayRef(edges[state]); });

    std::vector<Priority> least(components.isCyclic.size(), UINT32_MAX);
    for (StateId state : condition.priorities.ids()) {
      Priority &bound = least[components.componentOf[state.index()]];
      bound = std::min(bound, condition.priorities[state]);
    }
    for (StateId state : condition.priorities.ids()) {
      uint32_t component = components.componentOf[state.index()];
      if (isDone[state])
        continue;
      // Every cycle through a state outside all components has a lower priority that decides it.
      if (components.isCyclic[component])
        lowered[state] += (lowered[state] ^ least[component]) % 2;
      isDone[state] = condition.priorities[state] == least[component];
    }
  }
  condition.priorities = std::move(lowered);
}

} // namespace

RoundCondition mergeAlike(RoundCondition condition, Budget &budget) {
  IdVector<StateId, StateId> classOf(condition.size(), StateId(0));
  size_t classCount = 0;
  while (budget.spend(condition.size() * condition.letters.size() / 8)) {
    Interner<StateId, std::vector<uint32_t>> classes;
    IdVector<StateId, StateId> refined;
    for (StateId state : condition.priorities.ids()) {
      std::vector<uint32_t> signature{condition.priorities[state]};
      for (StateId next : condition.successors[state])
        signature.push_back(classOf[next].index());
      refined.add(classes.intern(std::move(signature)));
    }
    classOf = std::move(refined);
    if (std::exchange(classCount, classes.size()) == classes.size())
      break;
  }

  RoundCondition merged{std::move(condition.letters), {}, {}};
  for (StateId state : condition.priorities.ids()) {
    if (classOf[state].index() < merged.size())
      continue;
    merged.priorities.add(condition.priorities[state]);
    for (StateId &next : merged.successors.emplace_back(condition.successors[state]))
      next = classOf[next];
  }
  return merged;
}

Alphabet RoundLetters::alphabet() const {
  Alphabet result;
  for (const std::string &parameter : parameters)
    for (const std::string &input : inputs)
      for (const std::string &output : outputs)
        result.add({fmt::format("{},{},{}", parameter, input, output)});
  return result;
}

llvm::Expected<RoundCondition> listCondition(StairVpa &automaton, RoundLetters letters,
                                             Budget &budget) {
  RoundCondition condition{std::move(letters), {}, {}};
  Interner<StateId, StateId> states;
  states.intern(automaton.initial());
  while (condition.size() < states.size() && budget.spend(condition.letters.size())) {
    StateId state = states[StateId(condition.size())];
    condition.priorities.add(automaton.priority(state));
    auto &successors = condition.successors.emplace_back();
    for (size_t letter = 0; letter < condition.letters.size(); ++letter)
      successors.add(states.intern(automaton.read(state, LetterId(letter), {}).target));
  }
  if (!budget.exhausted()) {
    lowerPriorities(condition, budget);
    condition = mergeAlike(std::move(condition), budget);
  }
  if (budget.exhausted())
    return budget.error(fmt::format("determinizing the condition ({} states)", states.size()));
  return condition;
}

} // namespace caretaker
