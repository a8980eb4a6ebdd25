#pragma once

#include "support/Id.h"

#include <llvm/ADT/SmallVector.h>

namespace caretaker {

using StateId = Id<struct StateTag>;
/// A stack symbol. None stands for the empty stack, which a pop leaves empty.
using SymbolId = Id<struct SymbolTag>;
/// Whatever a system wants to recognise a move by. Algorithms only hand it back.
using LabelId = Id<struct LabelTag>;

enum class MoveKind : uint8_t { Internal, Push, Pop };

struct Move {
  MoveKind kind = MoveKind::Internal;
  StateId target;
  /// The symbol pushed or popped.
  SymbolId symbol;
  LabelId label;
  /// Searches prefer the runs of least total cost.
  uint32_t cost = 1;
};

/// A pushdown system whose successors are made on demand. Only a pop sees the stack. States and
/// symbols are numbered densely, and a question asked twice gets the same answer in the same order.
class PushdownSystem {
public:
  virtual ~PushdownSystem() = default;

  virtual StateId initial() = 0;
  /// Appends the internal moves and the pushes.
  virtual void moves(StateId state, llvm::SmallVectorImpl<Move> &out) = 0;
  /// False promises that `pops` has nothing for this state, whatever the symbol.
  virtual bool mayPop(StateId state) = 0;
  /// Appends the pops of `top`.
  virtual void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) = 0;
};

} // namespace caretaker
