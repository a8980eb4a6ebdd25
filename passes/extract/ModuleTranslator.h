#pragma once

#include "extract/Extraction.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/IR/Module.h>

#include <optional>

namespace caretaker {

/// Gives a module's functions, globals and files their ids as they are met, so that the model holds
/// only what the user's code refers to.
class ModuleTranslator {
public:
  ModuleTranslator(llvm::Module &module, const Declarations &declarations)
      : module(module), layout(module.getDataLayout()), declarations(declarations) {}

  Extraction run();

  const llvm::DataLayout &dataLayout() const { return layout; }
  /// 0 for a type that the model does not compute with.
  uint8_t widthOf(llvm::Type *type) const;
  SourceLocation locationOf(const llvm::Instruction &instruction);
  /// Of a struct, or of the elements of an array of them; otherwise none.
  RecordId recordOf(llvm::Type *type);
  const FunctionOrigin &originOf(FunctionId id) const { return result.origins[id]; }

  /// None if the constant holds addresses in a way that one operand cannot say.
  std::optional<Operand> operandOf(llvm::Constant &constant);
  /// The functions and globals that occur in the constant.
  llvm::SmallVector<Operand> addressesIn(llvm::Constant &constant);
  /// A body-less function that stands for one of LLVM's intrinsics.
  Operand builtin(llvm::Function &intrinsic, llvm::StringRef name);

private:
  SourceLocation locationOf(llvm::StringRef file, unsigned line, unsigned column);
  FunctionId idOf(llvm::GlobalValue &function);
  GlobalId idOf(llvm::GlobalVariable &variable);
  std::optional<Operand> addressOf(llvm::GlobalValue &value, int64_t offset);
  bool hasBody(const llvm::GlobalValue &function) const;
  const Declaration *declarationOf(const llvm::GlobalValue &value) const;
  void addSymbol(const llvm::GlobalValue &value, bool isFunction, uint32_t index);
  void describeSignature(Function &function, llvm::FunctionType &type,
                         const Declaration &declaration) const;
  Record describeRecord(llvm::StructType &type) const;
  void addRoots();
  void addInitializers(llvm::StringRef arrayName, std::vector<Initializer> &list);
  void addSectionInitializers(llvm::GlobalVariable &variable);
  void storeInitialValue(Global &global, llvm::Constant &value);

  llvm::Module &module;
  const llvm::DataLayout &layout;
  const Declarations &declarations;
  Extraction result;
  Program &program = result.unit.program;
  llvm::DenseMap<const llvm::GlobalValue *, uint32_t> ids;
  IdVector<FunctionId, llvm::GlobalValue *> functionSources;
  IdVector<GlobalId, llvm::GlobalVariable *> globalSources;
  llvm::SmallPtrSet<const llvm::GlobalValue *, 4> retained;
  llvm::DenseMap<llvm::StructType *, RecordId> recordIds;
  llvm::StringMap<FileId> fileIds;
  /// The line of the last instruction, which the next mostly shares, and where that is shown.
  SourceLine lastLine;
  SourceLocation lastLocation;
};

/// Fills in the `body` and `operandPool` of `target` from a simplified function.
void translateBody(llvm::Function &source, ModuleTranslator &module, Function &target);

} // namespace caretaker
