#include "abstract/Confinement.h"

#include <llvm/ADT/SetVector.h>

namespace caretaker {

std::optional<Confinement> Confinement::of(const ProgramIndex &index, const Instance &instance) {
  Site birth = instance.birth.site;
  if (instance.kind != Instance::Kind::Born || instance.locations.size() != 1 || !birth ||
      instance.locations.front() != index.pointers().resultOf(birth))
    return std::nullopt;
  LocationId object = instance.locations.front();
  std::optional<std::vector<FunctionId>> holders = index.pointers().framesHolding(object);
  if (!holders)
    return std::nullopt;
  Confinement found(index, object, std::move(*holders));
  return found.findFunctions(birth.function) ? std::optional(std::move(found)) : std::nullopt;
}

Confinement::Confinement(const ProgramIndex &index, LocationId object,
                         std::vector<FunctionId> holders)
    : index(&index), object(object), isStored(!holders.empty()),
      isOpen(index.program().functions.size()) {
  for (std::vector<FunctionId> pending = std::move(holders); !pending.empty();) {
    FunctionId caller = pending.back();
    pending.pop_back();
    for (FunctionId callee : index.callees(caller))
      if (!isOpen[callee.index()]) {
        isOpen.set(callee.index());
        pending.push_back(callee);
      }
  }
}

bool Confinement::mayReturn(FunctionId id) const {
  const Function &function = index->function(id);
  return llvm::any_of(function.body.ids(), [&](InstructionId at) {
    if (function.body[at].opcode != Opcode::Return || function.operands(at).empty())
      return false;
    // A struct is returned as the address of a local.
    return (isStored && function.result.width == 0) ||
           index->pointers().mayPointInto(id, function.operands(at)[0], object);
  });
}

bool Confinement::findFunctions(FunctionId maker) {
  llvm::SmallSetVector<FunctionId, 8> reached;
  reached.insert(maker);
  for (size_t next = 0; next < reached.size(); ++next) {
    FunctionId function = reached[next];
    if (!isOpen[function.index()] && !mayReturn(function)) {
      confining.push_back(function);
      continue;
    }
    isOpen.set(function.index());
    for (const Invocation &call : index->invocations(function)) {
      if (call.cause != Cause::Instruction)
        return false;
      reached.insert(call.site.function);
    }
  }
  llvm::sort(confining);
  return true;
}

bool Confinement::mayCross(const Invocation &call) const {
  return isOpen[call.callee.index()] ||
         llvm::any_of(index->operands(call.site), [&](Operand operand) {
           return index->pointers().mayPointInto(call.site.function, operand, object);
         });
}

} // namespace caretaker
