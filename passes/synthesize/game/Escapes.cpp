#include "synthesize/game/Escapes.h"

namespace caretaker::synthesis {

bool mayEscape(const ProgramIndex &index, const Rule &rule, const Instance &instance) {
  bool hasThreads = rule.endsWhenShared && !index.pointers().threads().empty();
  if (instance.kind != Instance::Kind::Born || !(hasThreads || index.isLibrary()))
    return false;
  llvm::DenseSet<FunctionId> entries;
  for (Entry entry : index.entries())
    entries.insert(entry.function);

  for (FunctionId id : index.reachable()) {
    const Function &function = index.function(id);
    bool isThread = hasThreads && llvm::is_contained(index.pointers().threads(), id);
    for (InstructionId at : function.body.ids()) {
      Opcode opcode = function.body[at].opcode;
      llvm::ArrayRef<Operand> operands = function.operands(at);
      std::optional<Operand> given;
      if (opcode == Opcode::Parameter && isThread)
        given = resultOperand(index.program(), {id, at});
      else if (opcode == Opcode::Return && !operands.empty() &&
               (isThread || (index.isLibrary() && entries.contains(id))))
        given = operands.front();
      else if (opcode == Opcode::Store &&
               (index.isLibrary() || index.pointers().isVisibleToThreads({id, at})))
        given = operands[1];
      if (given && instance.mayHold(index, id, *given))
        return true;
    }
  }
  return false;
}

} // namespace caretaker::synthesis
