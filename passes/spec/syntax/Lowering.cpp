#include "spec/syntax/Lowering.h"

namespace caretaker {
namespace {

FormulaId lowerTemporal(Formulas &formulas, Modality modality, Path path, FormulaId left,
                        FormulaId right) {
  FormulaId truth = Formulas::constant(true);
  switch (modality) {
  case Modality::Next: return formulas.next(path, right);
  case Modality::Eventually: return formulas.until(path, truth, right);
  case Modality::Always: return negation(formulas.until(path, truth, negation(right)));
  case Modality::Until: return formulas.until(path, left, right);
  case Modality::WeakUntil:
    return negation(formulas.until(path, negation(right), negation(formulas.any({left, right}))));
  case Modality::Release: return negation(formulas.until(path, negation(left), negation(right)));
  }
  llvm_unreachable("every modality is listed");
}

} // namespace

FormulaId lowerOperator(Formulas &formulas, const FormulaSyntax &syntax,
                        llvm::function_ref<FormulaId(const FormulaSyntax &)> lowerOperand) {
  using Kind = FormulaSyntax::Kind;
  std::vector<FormulaId> parts;
  for (const FormulaSyntax &operand : syntax.operands)
    parts.push_back(lowerOperand(operand));
  auto implies = [&](FormulaId from, FormulaId to) { return formulas.any({negation(from), to}); };
  switch (syntax.kind) {
  case Kind::True: return Formulas::constant(true);
  case Kind::False: return Formulas::constant(false);
  case Kind::IsCall: return Formulas::isCall();
  case Kind::IsReturn: return Formulas::isReturn();
  case Kind::Not: return negation(parts[0]);
  case Kind::And: return formulas.all(parts);
  case Kind::Or: return formulas.any(parts);
  case Kind::Implies: return implies(parts[0], parts[1]);
  case Kind::Iff: return formulas.all({implies(parts[0], parts[1]), implies(parts[1], parts[0])});
  case Kind::Temporal:
    return lowerTemporal(formulas, syntax.modality, syntax.path, parts.front(), parts.back());
  default: llvm_unreachable("an atom is no operator");
  }
}

} // namespace caretaker
