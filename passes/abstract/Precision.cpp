#include "abstract/Precision.h"

#include "abstract/data/Evaluate.h"

namespace caretaker {

bool Precision::track(const ProgramIndex &index, FunctionId function, Operand operand) {
  return operand.kind == Operand::Kind::Register && track(index, {function, operand.instruction()});
}

bool Precision::track(const ProgramIndex &index, Site site) {
  size_t before = tracked.size();
  llvm::SmallVector<InstructionId> pending = {site.instruction};
  while (!pending.empty()) {
    Site next{site.function, pending.pop_back_val()};
    Opcode opcode = index.instruction(next).opcode;
    if (!tracked.insert(next).second || opcode == Opcode::Call || opcode == Opcode::Opaque ||
        opcode == Opcode::Asm)
      continue;
    for (Operand operand : index.operands(next))
      if (operand.kind == Operand::Kind::Register)
        pending.push_back(operand.instruction());
  }
  return tracked.size() > before;
}

void Precision::trackTests(const ProgramIndex &index, Site site) {
  track(index, site);
  llvm::SmallVector<InstructionId> pending = {site.instruction};
  llvm::SmallDenseSet<InstructionId> seen;
  while (!pending.empty())
    for (InstructionId user : index.flow(site.function).users(pending.pop_back_val())) {
      Opcode opcode = index.instruction({site.function, user}).opcode;
      if (opcode == Opcode::Branch || opcode == Opcode::Switch)
        track(index, {site.function, user});
      else if ((opcode == Opcode::Phi || (isPure(opcode) && opcode != Opcode::Offset)) &&
               seen.insert(user).second)
        pending.push_back(user);
    }
}

} // namespace caretaker
