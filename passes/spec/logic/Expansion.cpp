#include "spec/logic/Expansion.h"

namespace caretaker {
namespace {

using NodeKind = FormulaNode::Kind;

/// Comparing two short sets is far cheaper than a step of the budget.
constexpr size_t comparisonsPerStep = 16;

Deferrals decided(bool holds) { return holds ? Deferrals(1) : Deferrals(); }

bool isAsGood(const Deferral &way, const Deferral &other) {
  return isSubset(way.debts, other.debts) && isSubset(other.facts, way.facts);
}

} // namespace

FormulaSet unionOf(const FormulaSet &left, const FormulaSet &right) {
  if (left.empty() || right.empty())
    return left.empty() ? right : left;
  FormulaSet result;
  std::set_union(left.begin(), left.end(), right.begin(), right.end(), std::back_inserter(result));
  return result;
}

bool isSubset(const FormulaSet &part, const FormulaSet &whole) {
  return part.size() <= whole.size() &&
         std::includes(whole.begin(), whole.end(), part.begin(), part.end());
}

void Expansion::addWay(Deferrals &ways, Deferral way) {
  if (!budget.spend(1 + (ways.size() + way.debts.size()) / comparisonsPerStep) ||
      llvm::any_of(ways, [&](const Deferral &other) { return isAsGood(other, way); }))
    return;
  llvm::erase_if(ways, [&](const Deferral &other) { return isAsGood(way, other); });
  ways.push_back(std::move(way));
}

Deferrals Expansion::both(const Deferrals &left, const Deferrals &right) {
  Deferrals ways;
  for (const Deferral &first : left) {
    if (budget.exhausted())
      return {};
    for (const Deferral &second : right)
      addWay(ways, {unionOf(first.debts, second.debts), unionOf(first.facts, second.facts)});
  }
  return ways;
}

Deferrals Expansion::either(Deferrals left, const Deferrals &right) {
  for (const Deferral &way : right)
    addWay(left, way);
  return left;
}

const Deferrals &Expansion::of(FormulaId formula) {
  auto found = known.find(formula.index());
  if (found == known.end()) {
    Deferrals ways = budget.spend() ? expand(formula) : Deferrals();
    found = known.emplace(formula.index(), std::move(ways)).first;
  }
  return found->second;
}

Deferrals Expansion::expand(FormulaId formula) {
  const FormulaNode &node = formulas.node(formula);
  bool negated = isNegated(formula);
  switch (node.kind) {
  case NodeKind::True: return decided(!negated);
  case NodeKind::Atom: return decided(llvm::binary_search(atoms, node.atom) != negated);
  case NodeKind::IsCall: return decided((kind == LetterKind::Call) != negated);
  case NodeKind::IsReturn: return decided((kind == LetterKind::Return) != negated);
  case NodeKind::Next:
    if (leadsBack(node.path))
      return decided(llvm::binary_search(facts, formula));
    return {Deferral{{formula}}};
  case NodeKind::Until: return expandUntil(formula);
  case NodeKind::And: break;
  }
  Deferrals ways = decided(!negated);
  for (size_t index = 0; index < node.operands.size() && (negated || !ways.empty()); ++index) {
    const Deferrals &part = of(formulas.operand(formula, index));
    ways = negated ? either(std::move(ways), part) : both(ways, part);
  }
  return ways;
}

Deferrals Expansion::expandUntil(FormulaId formula) {
  const Deferrals &left = of(formulas.operand(formula, 0));
  const Deferrals &right = of(formulas.operand(formula, 1));
  Deferrals again = of(formulas.repetition(formula));
  if (isNegated(formula))
    return both(right, either(std::move(again), left));
  if (!leadsBack(formulas.node(formula).path))
    again = both(again, {Deferral{{formula}}});
  return either(both(left, again), right);
}

} // namespace caretaker
