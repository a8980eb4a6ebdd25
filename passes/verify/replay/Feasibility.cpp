#include "verify/replay/Feasibility.h"

#include "abstract/data/Witness.h"

#include <llvm/ADT/IntEqClasses.h>

namespace caretaker {

/// More contradictions in one run teach little: the next run will differ from the first one on.
constexpr size_t coreLimit = 16;

void Feasibility::formGroups() {
  llvm::IntEqClasses classes(replay.constraints.size());
  for (auto [number, constraint] : llvm::enumerate(replay.constraints))
    replay.terms.forEachSymbol(constraint.fact.term, [&, number = number](TermId symbol) {
      classes.join(groupOfSymbol.try_emplace(symbol, number).first->second, number);
    });
  // Those without symbols compare fixed addresses, whose order is one unknown.
  std::optional<size_t> fixed;
  for (auto [number, constraint] : llvm::enumerate(replay.constraints))
    if (TermId term = constraint.fact.term;
        !replay.terms[term].hasSymbols() && !replay.terms.constantOf(term))
      fixed = classes.join(fixed.value_or(number), number);
  classes.compress();
  groups.resize(classes.getNumClasses());
  for (size_t number = 0; number < replay.constraints.size(); ++number)
    groups[classes[number]].constraints.push_back(number);
  for (auto &[symbol, group] : groupOfSymbol)
    group = classes[group];
}

bool Feasibility::add(Group &group, size_t constraint) const {
  Fact fact = replay.constraints[constraint].fact;
  budget.spend(1 + group.facts.list.size());
  return group.facts.restrict(replay.terms, fact.term, replay.terms[fact.values], group.solved);
}

std::vector<size_t> Feasibility::minimalCore(std::vector<size_t> earlier, size_t last) const {
  // Each round finds the latest constraint that the core cannot do without.
  std::vector<size_t> core = {last};
  while (!budget.exhausted()) {
    Group trial;
    if (!llvm::all_of(core, [&](size_t member) { return add(trial, member); }))
      return core;
    auto culprit =
        llvm::find_if(llvm::reverse(earlier), [&](size_t next) { return !add(trial, next); });
    if (culprit == earlier.rend())
      break;
    core.push_back(*culprit);
    earlier.erase(earlier.begin(), culprit.base());
  }
  llvm::append_range(core, earlier);
  return core;
}

Feasibility::Feasibility(Replay &replay, Solver &solver, Budget &budget)
    : replay(replay), budget(budget) {
  formGroups();
  for (Group &group : groups) {
    auto failed = llvm::find_if(group.constraints, [&](size_t next) { return !add(group, next); });
    if (failed != group.constraints.end() && cores.size() < coreLimit)
      cores.push_back(minimalCore({group.constraints.begin(), failed}, *failed));
  }
  if (!cores.empty())
    return;

  for (const Group &group : groups) {
    if (budget.exhausted() || hasEasyWitness(replay.terms, group.facts, budget))
      continue;
    std::vector<Fact> facts;
    for (size_t number : group.constraints)
      facts.push_back(replay.constraints[number].fact);
    std::vector<size_t> core;
    Solver::Answer answer = solver.check(replay.terms, facts, budget, &core);
    isUndecided |= answer == Solver::Answer::Undecided;
    for (size_t &member : core)
      member = group.constraints[member];
    if (answer == Solver::Answer::Contradictory)
      cores.push_back(std::move(core));
  }
}

ValueSet Feasibility::valuesOf(TermId term) const {
  const Group *found = nullptr;
  replay.terms.forEachSymbol(term, [&](TermId symbol) {
    if (auto at = groupOfSymbol.find(symbol); at != groupOfSymbol.end())
      found = &groups[at->second];
  });
  return found ? found->facts.valuesOf(replay.terms, found->solved.apply(replay.terms, term))
               : Facts().valuesOf(replay.terms, term);
}

} // namespace caretaker
