#pragma once

#include "abstract/data/Terms.h"

#include <llvm/ADT/BitVector.h>

namespace caretaker {

/// Symbols, by their numbers. Most questions about a term are answered by its `symbolBits` alone.
class SymbolSet {
public:
  explicit SymbolSet(const Terms &terms) : terms(terms) {}

  /// Adds the symbols of the term, which may be none.
  void add(TermId term) {
    uint64_t bits = term ? terms[term].symbolBits : 0;
    low |= bits & ~Term::highSymbols;
    if (bits & Term::highSymbols)
      terms.forEachSymbol(term, [&](TermId symbol) {
        size_t number = terms[symbol].value;
        high.resize(std::max<size_t>(high.size(), number + 1));
        high.set(number);
      });
  }
  /// Whether all the term's symbols are members.
  bool covers(TermId term) const {
    uint64_t missing = terms[term].symbolBits & ~low;
    return missing == 0 || (missing == Term::highSymbols &&
                            !terms.anySymbol(term, [&](TermId symbol) { return !has(symbol); }));
  }
  /// Whether any is.
  bool touches(TermId term) const {
    uint64_t bits = terms[term].symbolBits;
    return (bits & low) || ((bits & Term::highSymbols) &&
                            terms.anySymbol(term, [&](TermId symbol) { return has(symbol); }));
  }

private:
  bool has(TermId symbol) const {
    const Term &term = terms[symbol];
    return (term.symbolBits & low) || (term.value < high.size() && high[term.value]);
  }

  const Terms &terms;
  uint64_t low = 0;
  llvm::BitVector high;
};

} // namespace caretaker
