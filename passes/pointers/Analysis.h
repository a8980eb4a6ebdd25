#pragma once

#include "pointers/Pointers.h"
#include "pointers/solver/FlowGraph.h"

namespace caretaker::pointers {

/// `Pointers::analyse` with other limits.
llvm::Expected<std::unique_ptr<Pointers>>
analyse(const Program &program, const PointerOptions &options, Limits limits, Budget &budget);

} // namespace caretaker::pointers
