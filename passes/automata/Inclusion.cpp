#include "automata/Inclusion.h"

#include "automata/Adapters.h"
#include "automata/Boolean.h"
#include "automata/Determinize.h"
#include "automata/lazy/ParallelStacks.h"
#include "support/Diagnostic.h"

namespace caretaker {
namespace {

/// Determinizes only as far as the words of `first` lead.
llvm::Expected<LazyVpa> visiblyDifference(const Automaton &first, const Automaton &second,
                                          Budget &budget) {
  LazyVpa words = Steps(first).buchiView(budget);
  if (first.acceptance != Acceptance::Finite) {
    CARETAKER_TAKE(std::unique_ptr<BuchiVpa> others, complementAsBuchiVpa(second, budget));
    return intersect(std::move(words), viewOf(std::move(others)), Conjunction::InTurn, budget);
  }
  LazyVpa subsets = determinizeFinite(Steps(second).view(budget), budget);
  return intersect(std::move(words), viewOf(complement(withStairInterface(std::move(subsets)))),
                   Conjunction::AtOnce, budget);
}

} // namespace

llvm::Expected<std::optional<Word>> findDifference(const Automaton &first, const Automaton &second,
                                                   Budget &budget) {
  std::pair<Automaton, Automaton> both;
  CARETAKER_TAKE(both, shareAlphabet(first, second));
  auto &[left, right] = both;
  LazyVpa difference;
  if (left.isVisibly && right.isVisibly) {
    CARETAKER_TAKE(difference, visiblyDifference(left, right, budget));
  } else {
    CARETAKER_TAKE(Automaton others, complement(right, budget));
    if (left.usesStack() && right.usesStack())
      return findCommonWord(left, others, budget);
    CARETAKER_TAKE(difference, right.usesStack()
                                   ? intersectWithStackless(Steps(others), left, budget)
                                   : intersectWithStackless(Steps(left), others, budget));
  }
  return findWord(std::move(difference), first.acceptance == Acceptance::Finite, budget);
}

llvm::Expected<bool> isInclusionDecidable(const Automaton &first, const Automaton &second) {
  CARETAKER_TAKE(auto both, shareAlphabet(first, second));
  return !first.usesStack() || !second.usesStack() || both.first.isVisibly;
}

} // namespace caretaker
