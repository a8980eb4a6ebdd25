#include "abstract/Confinement.h"

#include <llvm/ADT/SetVector.h>

namespace caretaker {

/// Marks the functions that may run under a call of one of these.
static llvm::BitVector functionsUnder(const ProgramIndex &index, std::vector<FunctionId> pending) {
  llvm::BitVector isUnder(index.program().functions.size());
  while (!pending.empty()) {
    FunctionId caller = pending.back();
    pending.pop_back();
    for (FunctionId callee : index.callees(caller))
      if (!isUnder[callee.index()]) {
        isUnder.set(callee.index());
        pending.push_back(callee);
      }
  }
  return isUnder;
}

static bool mayReturn(const ProgramIndex &index, FunctionId id, LocationId object, bool isStored) {
  const Function &function = index.function(id);
  return llvm::any_of(function.body.ids(), [&](InstructionId at) {
    if (function.body[at].opcode != Opcode::Return || function.operands(at).empty())
      return false;
    // A struct is returned as the address of a local.
    return (isStored && function.result.width == 0) ||
           index.pointers().mayPointInto(id, function.operands(at)[0], object);
  });
}

std::vector<FunctionId> confiningFunctions(const ProgramIndex &index, const Instance &instance) {
  Site birth = instance.birth.site;
  if (instance.kind != Instance::Kind::Born || instance.locations.size() != 1 || !birth ||
      instance.locations.front() != index.pointers().resultOf(birth))
    return {};
  LocationId object = instance.locations.front();
  std::optional<std::vector<FunctionId>> holders = index.pointers().framesHolding(object);
  if (!holders)
    return {};

  llvm::BitVector isUnderHolder = functionsUnder(index, *holders);
  std::vector<FunctionId> confining;
  llvm::SmallSetVector<FunctionId, 8> reached;
  reached.insert(birth.function);
  for (size_t next = 0; next < reached.size(); ++next) {
    FunctionId function = reached[next];
    if (!isUnderHolder[function.index()] &&
        !mayReturn(index, function, object, !holders->empty())) {
      confining.push_back(function);
      continue;
    }
    for (const Invocation &call : index.invocations(function)) {
      if (call.cause != Cause::Instruction)
        return {};
      reached.insert(call.site.function);
    }
  }
  llvm::sort(confining);
  return confining;
}

} // namespace caretaker
