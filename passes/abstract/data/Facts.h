#pragma once

#include "abstract/data/Terms.h"

namespace caretaker {

/// The term has one of these values.
struct Fact {
  TermId term;
  ValueSetId values;
  friend auto operator<=>(const Fact &, const Fact &) = default;
};

/// Symbols found to equal other terms, none of which mentions a replaced symbol.
class Substitution {
public:
  bool empty() const { return pairs.empty(); }
  void add(Terms &terms, TermId symbol, TermId replacement);
  TermId apply(Terms &terms, TermId term) const;

private:
  llvm::SmallVector<std::pair<TermId, TermId>, 2> pairs;
};

/// A conjunction of facts with a cheap, incomplete solver: it knows ranges, equalities and
/// orders, and any other relation between two unknowns only as it was stated.
class Facts {
public:
  /// A superset of the values that the term can have.
  ValueSet valuesOf(const Terms &terms, TermId term) const;

  /// Adds a fact, and returns false if that is seen to be contradictory. Symbols that it makes
  /// redundant leave the facts and join `found`, which the caller must apply to its own terms.
  /// `pinned` is never replaced, and a Vague symbol only by it or by another Vague one.
  bool restrict(Terms &terms, TermId term, const ValueSet &values, Substitution &found,
                TermId pinned = {});

  /// Whether each fact is about a lone symbol, so that they are sure to be satisfiable.
  bool areSimple(const Terms &terms) const;

  llvm::SmallVector<Fact, 0> list;
};

} // namespace caretaker
