#pragma once

#include "abstract/data/Data.h"

namespace caretaker {

/// How a caller's data is divided at a call.
struct CallBoundary {
  /// Whether the callee may read or write the cell, so that it gets the cell if it can reach it.
  llvm::function_ref<bool(const Cell &)> isTouched;
  llvm::function_ref<bool(const Cell &)> isWritten;
  /// Widens a value that the callee gets in a register, or in `cell`.
  llvm::function_ref<TermId(Data &, TermId value, uint32_t place, const Cell *cell)> widen;
  /// The callee gets the cells that it may write even if it cannot reach them, and so keeps those
  /// that it turns out to leave alone.
  bool passesWritten = false;
  unsigned level = 0;
};

/// Returns the callee's data, canonical, with `parameters` as its registers. `caller` is left with
/// what the callee cannot change, and with a binding for each of the callee's inputs.
Data enterFrame(Terms &terms, Data &caller, decltype(Data::registers) parameters,
                const CallBoundary &boundary);

/// Merges the callee's last data into what `enterFrame` left of the caller's. The callee's
/// registers come along. Returns false if the two contradict each other.
bool leaveFrame(Terms &terms, Data &caller, const Data &callee);

} // namespace caretaker
