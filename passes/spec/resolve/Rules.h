#pragma once

#include "spec/resolve/Events.h"

namespace caretaker {

Rule resolveRule(const RuleSyntax &syntax, Names &names, EventResolver &events);

/// Resolves a `let` only to find its errors.
void checkLet(const DefinitionSyntax &let, Names &names, EventResolver &events);

} // namespace caretaker
