#pragma once

#include "pointers/Prelude.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker::pointers {

/// Where a function's result comes from, as far as each caller can have its own.
struct Wrapper {
  /// It may return an object that it has just allocated, like `xmalloc`.
  bool allocates = false;
  /// The parameters that it may return unchanged.
  llvm::SmallVector<uint32_t, 1> returnedParameters;
  /// Calls whose new object or returned argument it returns in turn.
  llvm::SmallVector<InstructionId, 1> forwardedCalls;
  /// The copies, selections and phis on the way from those to a Return.
  llvm::SmallVector<InstructionId, 1> path;
  /// Whatever else it may return.
  llvm::SmallVector<Operand, 1> otherResults;
};

/// Follows each function's result back to its sources. Those of the `traced` functions have none.
IdVector<FunctionId, Wrapper> findWrappers(const Program &program,
                                           llvm::ArrayRef<FunctionId> traced);

/// Whether the clause is `result = new` or `result = N`, which `Wrapper` expresses.
bool isWrapperClause(const Clause &clause);

} // namespace caretaker::pointers
