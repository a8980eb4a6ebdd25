#pragma once

#include "spec/Spec.h"
#include "support/Budget.h"

namespace caretaker {

/// The rule's monitor as a Graphviz graph. Moves that change nothing are left out, and so is the
/// stack where the monitor does not look at it.
llvm::Expected<std::string> drawMonitor(const Rule &rule, Budget &budget);

} // namespace caretaker
