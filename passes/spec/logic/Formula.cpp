#include "spec/logic/Formula.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseSet.h>

namespace caretaker {
namespace {

using NodeKind = FormulaNode::Kind;

FormulaId withSignOf(FormulaId sign, FormulaId formula) {
  return isNegated(sign) ? negation(formula) : formula;
}

} // namespace

Formulas::Formulas() {
  add({NodeKind::True});
  add({NodeKind::IsCall});
  add({NodeKind::IsReturn});
}

FormulaId Formulas::add(FormulaNode node) {
  unsigned below = 0;
  for (FormulaId operand : node.operands)
    below = std::max(below, height(operand));
  NodeId id = nodes.intern(std::move(node));
  if (id.index() == heights.size())
    heights.push_back(below + 1);
  return FormulaId(size_t{id.index()} * 2);
}

FormulaId Formulas::atom(AtomId atom) { return add({NodeKind::Atom, Path::Global, atom}); }

FormulaId Formulas::all(llvm::ArrayRef<FormulaId> operands) {
  std::vector<FormulaId> kept;
  for (FormulaId operand : operands)
    if (operand != constant(true))
      kept.push_back(operand);
  llvm::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  if (kept.empty())
    return constant(true);
  auto contradicts = [](FormulaId left, FormulaId right) { return left == negation(right); };
  if (kept.front() == constant(false) ||
      std::adjacent_find(kept.begin(), kept.end(), contradicts) != kept.end())
    return constant(false);
  return kept.size() == 1 ? kept.front() : add({NodeKind::And, Path::Global, {}, std::move(kept)});
}

FormulaId Formulas::any(llvm::ArrayRef<FormulaId> operands) {
  return negation(all(llvm::to_vector(llvm::map_range(operands, negation))));
}

FormulaId Formulas::next(Path path, FormulaId operand) {
  if (operand == constant(false) || (operand == constant(true) && path == Path::Global))
    return operand;
  return add({NodeKind::Next, path, {}, {operand}});
}

FormulaId Formulas::until(Path path, FormulaId left, FormulaId right) {
  const FormulaNode &goal = node(right);
  bool repeatsGoal = !isNegated(right) && goal.kind == NodeKind::Until && goal.path == path &&
                     goal.operands[0] == left;
  if (goal.kind == NodeKind::True || left == constant(false) || left == right || repeatsGoal)
    return right;
  FormulaId formula = add({NodeKind::Until, path, {}, {left, right}});
  next(path, formula);
  return formula;
}

FormulaId Formulas::operand(FormulaId formula, size_t index) const {
  return withSignOf(formula, node(formula).operands[index]);
}

FormulaId Formulas::repetition(FormulaId formula) const {
  // `until` adds it right after a new node.
  return FormulaId(formula.index() + 2);
}

bool Formulas::isSafetyInForm(FormulaId formula) const {
  llvm::BitVector occurs(size());
  occurs.set(formula.index());
  for (uint32_t index = formula.index() + 1; index-- > 0;) {
    if (!occurs[index])
      continue;
    FormulaId part(index);
    const FormulaNode &at = node(part);
    bool waits = (at.kind == NodeKind::Until && !leadsBack(at.path)) ||
                 (at.kind == NodeKind::Next && at.path == Path::Abstract);
    if (waits && !isNegated(part))
      return false;
    for (size_t position = 0; position < at.operands.size(); ++position)
      occurs.set(operand(part, position).index());
  }
  return true;
}

bool Formulas::isBrokenBySuffix(FormulaId formula) const {
  const FormulaNode &root = node(formula);
  if (root.kind == NodeKind::And && !isNegated(formula))
    return llvm::all_of(root.operands, [&](FormulaId part) { return isBrokenBySuffix(part); });
  if (!isNegated(formula) || root.kind != NodeKind::Until || root.path != Path::Global ||
      root.operands[0] != constant(true))
    return false;
  llvm::DenseSet<uint32_t> seen;
  for (std::vector pending = {formula}; !pending.empty();) {
    FormulaId part = pending.back();
    pending.pop_back();
    if (leadsBack(node(part).path))
      return false;
    if (seen.insert(part.index() / 2).second)
      llvm::append_range(pending, node(part).operands);
  }
  return true;
}

} // namespace caretaker
