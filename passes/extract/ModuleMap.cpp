#include "extract/ModuleMap.h"

#include "extract/Extraction.h"

#include <llvm/IR/CFG.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Module.h>

#include <map>

namespace caretaker {
namespace {

/// Line, column and the callee's symbol, which is empty for a call through a pointer.
using CallKey = std::tuple<unsigned, unsigned, llvm::StringRef>;

CallKey keyOf(const llvm::CallBase &call) {
  const auto *callee = llvm::dyn_cast<llvm::GlobalValue>(call.getCalledOperand());
  const llvm::DebugLoc &location = call.getDebugLoc();
  unsigned line = location ? location.getLine() : 0;
  return {line, line ? location.getCol() : 0, callee ? callee->getName() : ""};
}

/// The blocks that the model has too: those reached without an exception.
llvm::DenseSet<const llvm::BasicBlock *> ordinaryBlocks(const llvm::Function &function) {
  llvm::DenseSet<const llvm::BasicBlock *> reached{&function.getEntryBlock()};
  std::vector<const llvm::BasicBlock *> pending{&function.getEntryBlock()};
  while (!pending.empty()) {
    const llvm::BasicBlock *block = pending.back();
    pending.pop_back();
    for (const llvm::BasicBlock *next : llvm::successors(block))
      if (!next->isEHPad() && reached.insert(next).second)
        pending.push_back(next);
  }
  return reached;
}

} // namespace

ModuleMap::ModuleMap(llvm::Module &module, const Extraction &extraction) {
  for (const FunctionOrigin &origin : extraction.origins)
    functions.push_back(module.getFunction(origin.symbol));
  for (FunctionId id : functions.ids())
    if (functions[id] && !functions[id]->isDeclaration())
      mapCalls(id, extraction);
}

void ModuleMap::mapCalls(FunctionId id, const Extraction &extraction) {
  struct Matches {
    llvm::SmallVector<InstructionId, 1> modelled;
    llvm::SmallVector<llvm::CallBase *, 1> compiled;
    llvm::ArrayRef<unsigned> addedParameters;
  };
  std::map<CallKey, Matches> matches;

  const Function &model = extraction.unit.program.functions[id];
  for (InstructionId at : model.body.ids()) {
    if (model.body[at].opcode != Opcode::Call)
      continue;
    Operand callee = model.operands(at).front();
    const FunctionOrigin *origin =
        callee.kind == Operand::Kind::Function ? &extraction.origins[callee.function()] : nullptr;
    SourceLocation location = model.body[at].location;
    Matches &group =
        matches[{location.line, location.column, origin ? llvm::StringRef(origin->symbol) : ""}];
    group.modelled.push_back(at);
    if (origin)
      group.addedParameters = origin->addedParameters;
  }

  llvm::DenseSet<const llvm::BasicBlock *> ordinary = ordinaryBlocks(*functions[id]);
  for (llvm::BasicBlock &block : *functions[id]) {
    if (!ordinary.contains(&block))
      continue;
    for (llvm::Instruction &instruction : block)
      if (auto *call = llvm::dyn_cast<llvm::CallBase>(&instruction); call && !call->isInlineAsm())
        matches[keyOf(*call)].compiled.push_back(call);
  }

  for (const auto &[key, group] : matches) {
    // With different counts nothing tells which is which.
    if (group.modelled.size() != group.compiled.size())
      continue;
    for (auto [at, call] : llvm::zip(group.modelled, group.compiled)) {
      MappedCall &mapped = calls[Site{id, at}];
      mapped.instruction = call;
      for (unsigned number = 0; number < call->arg_size(); ++number)
        if (!llvm::is_contained(group.addedParameters, number))
          mapped.arguments.push_back(number);
    }
  }
}

} // namespace caretaker
