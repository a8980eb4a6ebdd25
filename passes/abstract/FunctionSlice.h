#pragma once

#include "abstract/Slice.h"

namespace caretaker {

/// The instructions of one function that an arena executes, and how it skips the rest. They are
/// those that the slice needs, and the branches that decide which of those comes next.
class FunctionSlice {
public:
  FunctionSlice(const Slice &slice, FunctionId function);

  /// The first executed instruction at or after this one; none if control never gets to one.
  InstructionId nextExecuted(InstructionId from) const;
  bool isTracked(InstructionId id) const { return tracked[id.index()]; }
  /// Whether an executed instruction at or after `at` may read the register's present value.
  bool isLive(InstructionId value, InstructionId at);

private:
  bool isNeeded(const Slice &slice, InstructionId id) const;
  void markPhiEdges();
  void closeOverBranches();
  bool isLiveIgnoringJumps(InstructionId value, InstructionId at);
  const llvm::BitVector &liveOut(InstructionId value);

  const ProgramIndex &index;
  FunctionId functionId;
  const Function &function;
  const FlowGraph &flow;
  llvm::BitVector tracked;
  llvm::BitVector executed;
  /// `nextExecuted` of the start of each block.
  IdVector<BlockId, InstructionId> fromStart;
  llvm::DenseMap<InstructionId, llvm::BitVector> liveOutBlocks;
};

} // namespace caretaker
