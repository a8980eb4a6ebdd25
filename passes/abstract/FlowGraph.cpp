#include "abstract/FlowGraph.h"

#include <llvm/ADT/DenseMap.h>

#include <numeric>

namespace caretaker {

static bool isTerminator(Opcode opcode) {
  return opcode == Opcode::Jump || opcode == Opcode::Branch || opcode == Opcode::Switch ||
         opcode == Opcode::Return || opcode == Opcode::Unreachable;
}

FlowGraph::FlowGraph(const Function &function) {
  InstructionId first(0);
  blockOf.reserve(function.body.size());
  for (InstructionId id : function.body.ids()) {
    blockOf.push_back(BlockId(blocks.size()));
    if (isTerminator(function.body[id].opcode)) {
      blocks.add({.first = first, .last = id});
      first = nextInstruction(id);
    }
  }
  for (BlockId from : blocks.ids())
    for (Operand operand : function.operands(blocks[from].last)) {
      if (operand.kind != Operand::Kind::Label)
        continue;
      BlockId to = blockOf[operand.instruction()];
      if (blocks[to].predecessors.empty() || blocks[to].predecessors.back() != from) {
        blocks[to].predecessors.push_back(from);
        blocks[from].successors.push_back(to);
      }
    }
  rankBlocks();
  findUsers(function);
}

void FlowGraph::rankBlocks() {
  IdVector<BlockId, char> isSeen(blocks.size());
  std::vector<std::pair<BlockId, size_t>> stack = {{BlockId(0), 0}};
  isSeen[BlockId(0)] = true;
  while (!stack.empty()) {
    auto &[block, visited] = stack.back();
    if (visited == blocks[block].successors.size()) {
      postorder.push_back(block);
      stack.pop_back();
    } else if (BlockId next = blocks[block].successors[visited++]; !isSeen[next]) {
      isSeen[next] = true;
      stack.emplace_back(next, 0);
    }
  }
  for (auto [rank, block] : llvm::enumerate(llvm::reverse(postorder)))
    blocks[block].rank = rank;
}

void FlowGraph::findUsers(const Function &function) {
  auto forEachUse = [&](auto visit) {
    for (size_t user = function.body.size(); user-- > 0;)
      for (Operand operand : function.operands(InstructionId(user)))
        if (operand.kind == Operand::Kind::Register)
          visit(operand.index, InstructionId(user));
  };
  firstUser.assign(function.body.size() + 1, 0);
  forEachUse([&](uint32_t value, InstructionId) { ++firstUser[value]; });
  std::partial_sum(firstUser.begin(), firstUser.end(), firstUser.begin());
  allUsers.resize(firstUser.back());
  forEachUse([&](uint32_t value, InstructionId user) { allUsers[--firstUser[value]] = user; });
}

std::vector<BlockId> FlowGraph::shortestPath(BlockId from, BlockId to) const {
  llvm::SmallDenseMap<BlockId, BlockId, 16> cameFrom;
  llvm::SmallVector<BlockId, 16> queue = {from};
  for (size_t head = 0; head < queue.size(); ++head)
    for (BlockId next : blocks[queue[head]].successors) {
      if (next == to) {
        std::vector<BlockId> path = {to};
        for (BlockId at = queue[head]; at != from; at = cameFrom[at])
          path.push_back(at);
        std::reverse(path.begin(), path.end());
        return path;
      }
      if (next != from && cameFrom.try_emplace(next, queue[head]).second)
        queue.push_back(next);
    }
  return {};
}

Operand incomingValue(const Function &function, InstructionId phi, InstructionId jump) {
  llvm::ArrayRef<Operand> operands = function.operands(phi);
  for (size_t i = 0; i + 1 < operands.size(); i += 2)
    if (operands[i].instruction() == jump)
      return operands[i + 1];
  return {.width = function.body[phi].width};
}

} // namespace caretaker
