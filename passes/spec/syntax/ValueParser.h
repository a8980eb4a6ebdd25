#pragma once

#include "spec/syntax/Syntax.h"
#include "spec/syntax/Tokens.h"

namespace caretaker {

/// Parses an expression with C's operators.
ValueSyntax parseValue(Tokens &tokens);

/// Parses a name or a literal with its prefix operators, or an expression in brackets.
ValueSyntax parseUnaryValue(Tokens &tokens);

/// Parses what follows `where`. Formulas use `&` and `|` too, so outside brackets these belong to
/// the condition only if a literal, a constant or one of `variables` comes next.
ValueSyntax parseCondition(Tokens &tokens, llvm::ArrayRef<llvm::StringRef> variables);

/// Constants are spelt like C's macros, with two capitals or more and no small letter.
bool isSpeltAsConstant(llvm::StringRef name);

} // namespace caretaker
