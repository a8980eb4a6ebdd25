#pragma once

#include "spec/syntax/Syntax.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace caretaker {

/// Builds the formula of a constant or an operator from those of its operands.
FormulaId lowerOperator(Formulas &formulas, const FormulaSyntax &syntax,
                        llvm::function_ref<FormulaId(const FormulaSyntax &)> lowerOperand);

} // namespace caretaker
