#include "abstract/data/Witness.h"

namespace caretaker {

/// Gives the symbol one of the values that are most likely to satisfy a fact that wants `wanted`.
static bool fixSymbol(Terms &terms, Facts &facts, TermId symbol, const ValueSet &wanted,
                      Budget &budget) {
  ValueSet values = facts.valuesOf(terms, symbol);
  for (uint64_t value : {values.least(false), values.least(false) + 1, wanted.least(false),
                         values.greatest(true), values.greatest(false), values.least(true)}) {
    Facts trial = facts;
    Substitution solved;
    budget.spend(1 + trial.list.size() / 4);
    if (trial.restrict(terms, symbol, ValueSet::only(values.width(), value), solved) &&
        !solved.empty()) {
      facts = std::move(trial);
      return true;
    }
  }
  return false;
}

/// Takes the first or the last symbol of each fact that relates several.
static bool fixSymbols(Terms &terms, Facts facts, bool takesFirst, Budget &budget) {
  for (;;) {
    const auto *open =
        llvm::find_if(facts.list, [&](Fact fact) { return !terms[fact.term].isSymbol(); });
    if (open == facts.list.end())
      return true;
    TermId symbol;
    terms.forEachSymbol(open->term, [&](TermId any) {
      if (!terms[any].isAddress() && !terms[any].isVague() && !(takesFirst && symbol))
        symbol = any;
    });
    if (!symbol || !fixSymbol(terms, facts, symbol, terms[open->values], budget))
      return false;
  }
}

bool hasEasyWitness(Terms &terms, Facts facts, Budget &budget) {
  return fixSymbols(terms, facts, false, budget) ||
         fixSymbols(terms, std::move(facts), true, budget);
}

} // namespace caretaker
