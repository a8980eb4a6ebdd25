#include "abstract/PrivateLocals.h"

#include "abstract/ProgramIndex.h"

namespace caretaker {
namespace {

/// Where the pointer in a Parameter or Alloca goes within its function.
struct Uses {
  bool isKept = false;
  llvm::SmallVector<InstructionId, 2> calls;
  llvm::SmallVector<Site, 2> parameters;
};

void addCall(const ProgramIndex &index, Site call, size_t argument, Uses &uses) {
  const Pointers &pointers = index.pointers();
  uses.calls.push_back(call.instruction);
  uses.isKept |= pointers.mayCallOutside(call);
  for (FunctionId id : pointers.callees(call))
    if (const Function &callee = index.function(id);
        callee.hasBody() && argument < callee.parameters.size())
      uses.parameters.push_back({id, InstructionId(argument)});
    else
      uses.isKept = true;
}

Uses usesOf(const ProgramIndex &index, Site pointer) {
  Uses uses;
  llvm::SmallVector<InstructionId, 8> copies = {pointer.instruction};
  llvm::SmallDenseSet<InstructionId, 8> seen;
  while (!copies.empty() && !uses.isKept) {
    InstructionId copy = copies.pop_back_val();
    for (InstructionId user : index.flow(pointer.function).users(copy)) {
      Site site{pointer.function, user};
      Opcode opcode = index.instruction(site).opcode;
      for (auto [number, operand] : llvm::enumerate(index.operands(site))) {
        if (operand.kind != Operand::Kind::Register || operand.instruction() != copy)
          continue;
        if (opcode == Opcode::Call && number > 0) {
          addCall(index, site, number - 1, uses);
        } else if (opcode == Opcode::Phi || (opcode == Opcode::Offset && number == 0)) {
          if (seen.insert(user).second)
            copies.push_back(user);
        } else {
          bool isAccess = opcode == Opcode::Load || opcode == Opcode::CopyMemory ||
                          opcode == Opcode::FillMemory || (opcode == Opcode::Store && number == 0);
          uses.isKept |= !isAccess && (opcode < Opcode::Equal || opcode > Opcode::SignedLessEqual);
        }
      }
    }
  }
  return uses;
}

} // namespace

PrivateLocals::PrivateLocals(const ProgramIndex &index) {
  std::vector<Site> pending;
  for (FunctionId function : index.reachable())
    for (InstructionId id : index.function(function).body.ids())
      if (index.instruction({function, id}).opcode == Opcode::Alloca)
        pending.push_back({function, id});

  llvm::DenseMap<Site, llvm::SmallVector<Site, 2>> lenders;
  std::vector<Site> kept;
  while (!pending.empty()) {
    Site pointer = pending.back();
    pending.pop_back();
    Uses uses = usesOf(index, pointer);
    borrowers[pointer] = uses.calls;
    if (uses.isKept)
      kept.push_back(pointer);
    for (Site parameter : uses.parameters) {
      if (lenders[parameter].empty())
        pending.push_back(parameter);
      lenders[parameter].push_back(pointer);
    }
  }
  for (size_t next = 0; next < kept.size(); ++next)
    if (borrowers.erase(kept[next]))
      llvm::append_range(kept, lenders.lookup(kept[next]));
}

bool PrivateLocals::isHiddenFrom(InstructionId alloca, Site call) const {
  auto local = borrowers.find({call.function, alloca});
  return local != borrowers.end() && !llvm::is_contained(local->second, call.instruction);
}

} // namespace caretaker
