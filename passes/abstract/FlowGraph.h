#pragma once

#include "model/Model.h"

#include <llvm/ADT/SmallVector.h>

namespace caretaker {

using BlockId = Id<struct BlockTag>;

struct Block {
  InstructionId first;
  /// The terminator.
  InstructionId last;
  /// Without repeats.
  llvm::SmallVector<BlockId, 2> successors;
  llvm::SmallVector<BlockId, 2> predecessors;
  /// The place in reverse postorder. Every cycle has an edge that does not lead to a greater rank.
  uint32_t rank = UINT32_MAX;

  auto instructions() const {
    return llvm::map_range(llvm::seq<size_t>(first.index(), last.index() + 1),
                           [](size_t i) { return InstructionId(i); });
  }
};

/// The basic blocks of a function, and who uses each register.
class FlowGraph {
public:
  FlowGraph() = default;
  explicit FlowGraph(const Function &function);

  IdVector<BlockId, Block> blocks;
  IdVector<InstructionId, BlockId> blockOf;
  /// The reachable blocks.
  std::vector<BlockId> postorder;

  /// Ascending.
  llvm::ArrayRef<InstructionId> users(InstructionId value) const {
    return llvm::ArrayRef(allUsers).slice(firstUser[value.index()],
                                          firstUser[value.index() + 1] - firstUser[value.index()]);
  }
  bool isRetreating(BlockId from, BlockId to) const { return blocks[to].rank <= blocks[from].rank; }
  /// The blocks of a shortest path of at least one edge, `from` left out; empty if there is none.
  std::vector<BlockId> shortestPath(BlockId from, BlockId to) const;

private:
  void rankBlocks();
  void findUsers(const Function &function);

  std::vector<uint32_t> firstUser;
  std::vector<InstructionId> allUsers;
};

inline InstructionId nextInstruction(InstructionId id) { return InstructionId(id.index() + 1); }

/// What a Phi yields when control comes from the instruction `jump`.
Operand incomingValue(const Function &function, InstructionId phi, InstructionId jump);

} // namespace caretaker
