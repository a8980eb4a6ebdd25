#include "abstract/CountedLoops.h"

namespace caretaker {

/// Follows an operand back through casts and constant sums; returns where that ends, and the sum.
static std::pair<Operand, int64_t> withoutConstants(const Function &function, Operand operand) {
  uint64_t sum = 0;
  while (operand.kind == Operand::Kind::Register) {
    Opcode opcode = function.body[operand.instruction()].opcode;
    llvm::ArrayRef<Operand> operands = function.operands(operand.instruction());
    bool isCast = opcode >= Opcode::ZeroExtend && opcode <= Opcode::Copy;
    bool isSum =
        (opcode == Opcode::Add || opcode == Opcode::Subtract || opcode == Opcode::Offset) &&
        operands.size() == 2 && operands[1].kind == Operand::Kind::Integer;
    if (!isCast && !isSum)
      break;
    if (isSum)
      sum += opcode == Opcode::Subtract ? -uint64_t(operands[1].value) : operands[1].value;
    operand = operands[0];
  }
  return {operand, sum};
}

std::optional<Counter> counterOf(const ProgramIndex &index, FunctionId id, Operand operand) {
  const Function &function = index.function(id);
  const FlowGraph &flow = index.flow(id);
  Operand base = withoutConstants(function, operand).first;
  if (base.kind != Operand::Kind::Register ||
      function.body[base.instruction()].opcode != Opcode::Phi)
    return std::nullopt;

  Counter counter{base.instruction()};
  BlockId head = flow.blockOf[counter.phi];
  for (BlockId from : flow.blocks[head].predecessors) {
    if (flow.blocks[from].rank == UINT32_MAX || !flow.isRetreating(from, head))
      continue;
    auto [earlier, added] =
        withoutConstants(function, incomingValue(function, counter.phi, flow.blocks[from].last));
    if (earlier.kind != Operand::Kind::Register || earlier.instruction() != counter.phi ||
        added == 0 || (counter.stride != 0 && counter.stride != added))
      return std::nullopt;
    counter.stride = added;
  }
  return counter.stride != 0 ? std::optional(counter) : std::nullopt;
}

bool leavesCountedLoop(const ProgramIndex &index, Site branch, InstructionId target) {
  llvm::ArrayRef<Operand> operands = index.operands(branch);
  if (index.instruction(branch).opcode != Opcode::Branch ||
      operands[0].kind != Operand::Kind::Register || target != operands[2].instruction())
    return false;
  Site test{branch.function, operands[0].instruction()};
  Opcode opcode = index.instruction(test).opcode;
  if (opcode < Opcode::NotEqual || opcode > Opcode::SignedLessEqual)
    return false;
  const FlowGraph &flow = index.flow(branch.function);
  return llvm::any_of(index.operands(test), [&](Operand compared) {
    std::optional<Counter> counter = counterOf(index, branch.function, compared);
    BlockId head = counter ? flow.blockOf[counter->phi] : BlockId();
    return head == flow.blockOf[branch.instruction] ||
           head == flow.blockOf[operands[1].instruction()];
  });
}

} // namespace caretaker
