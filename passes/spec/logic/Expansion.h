#pragma once

#include "automata/Alphabet.h"
#include "spec/logic/Formula.h"
#include "support/Budget.h"

#include <llvm/ADT/SmallVector.h>

#include <unordered_map>

namespace caretaker {

/// Ascending, without repeats.
using FormulaSet = llvm::SmallVector<FormulaId, 6>;

FormulaSet unionOf(const FormulaSet &left, const FormulaSet &right);
bool isSubset(const FormulaSet &part, const FormulaSet &whole);

/// One way to meet formulas at a position, by what it leaves to later ones.
struct Deferral {
  /// Forward `Next` formulas that must hold, and the `Until`s whose goal is put off.
  FormulaSet debts;
  /// Backward `Next` formulas that this way makes true at the position's successors.
  FormulaSet facts;
};

using Deferrals = llvm::SmallVector<Deferral, 1>;

/// Splits formulas into what one position shows and what is left for later.
class Expansion {
public:
  /// `facts` are the backward `Next` formulas known to hold at the position.
  Expansion(const Formulas &formulas, LetterKind kind, llvm::ArrayRef<AtomId> atoms,
            FormulaSet facts, Budget &budget)
      : formulas(formulas), kind(kind), atoms(atoms), facts(std::move(facts)), budget(budget) {}

  /// The ways to meet the formula, none of which is worse than another.
  const Deferrals &of(FormulaId formula);
  /// The ways to take one of `left` and one of `right`.
  Deferrals both(const Deferrals &left, const Deferrals &right);
  /// Adds a way unless another is as good, and removes those that it beats.
  void addWay(Deferrals &ways, Deferral way);

private:
  Deferrals expand(FormulaId formula);
  Deferrals expandUntil(FormulaId formula);
  Deferrals either(Deferrals left, const Deferrals &right);

  const Formulas &formulas;
  LetterKind kind;
  llvm::ArrayRef<AtomId> atoms;
  FormulaSet facts;
  Budget &budget;
  std::unordered_map<uint32_t, Deferrals> known;
};

} // namespace caretaker
