#pragma once

#include "model/UnitModel.h"

#include <llvm/Support/Error.h>

namespace caretaker {

/// Checks all that the readers of a model take for granted: that each index is in range, that each
/// instruction has the operands of its opcode, and that no path runs off the end of a body.
llvm::Error validate(const Program &program);
llvm::Error validate(const UnitModel &unit);

} // namespace caretaker
