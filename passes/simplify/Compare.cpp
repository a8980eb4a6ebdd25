#include "simplify/Compare.h"

#include "automata/Boolean.h"
#include "automata/Inclusion.h"
#include "automata/Reduce.h"
#include "simplify/Regularity.h"
#include "simplify/WeakForm.h"

namespace caretaker {
namespace {

/// The automata that must accept no word that the other rejects.
llvm::SmallVector<size_t, 2> sidesOf(Relation relation) {
  return relation == Relation::Equals ? llvm::SmallVector<size_t, 2>{0, 1}
                                      : llvm::SmallVector<size_t, 2>{1};
}

/// Settles what it can of the `open` sides, each with one of `parts` parts of the budget.
llvm::Error settleSides(Comparison &comparison, llvm::SmallVector<size_t, 2> &open, uint64_t parts,
                        Budget &budget) {
  for (size_t side : std::exchange(open, {})) {
    CARETAKER_TAKE(auto difference, attempt(budget, parts, [&](Budget &part) {
                     return findDifference(comparison.automata[side], comparison.automata[1 - side],
                                           part);
                   }));
    if (!difference) {
      open.push_back(side);
    } else if (*difference) {
      comparison.witness = std::move(*difference);
      comparison.acceptedBy = side;
      open.clear();
      break;
    }
  }
  return llvm::Error::success();
}

/// Drops the stack, or else the parts where it no longer matters, if that is cheap.
llvm::Error normalize(Automaton &automaton, Budget &budget) {
  if (!isDeterministic(automaton))
    return llvm::Error::success();
  CARETAKER_TAKE(std::optional<Answer> answer,
                 attempt(budget, 8, [&](Budget &part) { return removeStack(automaton, part); }));
  if (!(answer && answer->automaton) && automaton.acceptance != Acceptance::Finite) {
    CARETAKER_TAKE(
        answer, attempt(budget, 8, [&](Budget &part) { return weakNormalForm(automaton, part); }));
  }
  automaton = reduce(answer && answer->automaton ? *answer->automaton : automaton, budget);
  return llvm::Error::success();
}

} // namespace

llvm::Expected<Comparison> compare(const Automaton &first, const Automaton &second,
                                   Relation relation, Budget &budget) {
  Comparison comparison{std::nullopt, 0, {first, second}};
  llvm::SmallVector<size_t, 2> open = sidesOf(relation);
  CARETAKER_TAKE(bool isDecidable, isInclusionDecidable(first, second));
  if (!isDecidable) {
    constexpr uint64_t firstTryParts = 64;
    CARETAKER_TRY(settleSides(comparison, open, firstTryParts, budget));
    if (!open.empty())
      for (Automaton &automaton : comparison.automata)
        CARETAKER_TRY(normalize(automaton, budget));
  }
  CARETAKER_TRY(settleSides(comparison, open, isDecidable ? 1 : open.size(), budget));
  if (!open.empty())
    return budget.error(isDecidable ? "comparing the automata" : "keeping two stacks in step");
  return comparison;
}

llvm::Expected<Automaton> counterexamples(const Comparison &comparison, Relation relation,
                                          Budget &budget) {
  std::pair<Automaton, Automaton> both;
  CARETAKER_TAKE(both, shareAlphabet(comparison.automata[0], comparison.automata[1]));
  std::optional<Automaton> all;
  for (size_t side : sidesOf(relation)) {
    CARETAKER_TAKE(Automaton words, complement(side == 0 ? both.second : both.first, budget));
    CARETAKER_TAKE(words, intersect(side == 0 ? both.first : both.second, words, budget));
    if (all) {
      CARETAKER_TAKE(words, unite(*all, words, budget));
    }
    all = std::move(words);
  }
  return std::move(*all);
}

} // namespace caretaker
