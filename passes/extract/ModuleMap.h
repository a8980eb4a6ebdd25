#pragma once

#include "model/Model.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

namespace llvm {
class CallBase;
class Function;
class Module;
} // namespace llvm

namespace caretaker {

struct Extraction;

/// Ties a file's model to the IR that the compiler goes on to optimise. That IR varies with `-O`
/// and other flags, so calls are matched by function, line, column, callee and order.
class ModuleMap {
public:
  /// The module must be as Clang generated it, with source locations.
  ModuleMap(llvm::Module &module, const Extraction &extraction);

  /// The definition or declaration; null if this compilation has none. A function with a body in
  /// the model may be only declared here, as a C99 `inline` is at -O0.
  llvm::Function *function(FunctionId id) const { return functions[id]; }
  /// The call or invoke; null if there is none, as when Clang expanded a builtin in place.
  /// `-fno-builtin-NAME` keeps the calls of NAME.
  llvm::CallBase *call(Site site) const { return calls.lookup(site).instruction; }
  /// For each argument of the model's Call, its number in `call(site)`. They differ where a header
  /// adds arguments, as `__fprintf_chk` does.
  llvm::SmallVector<unsigned> argumentNumbers(Site site) const {
    return calls.lookup(site).arguments;
  }

private:
  struct MappedCall {
    llvm::CallBase *instruction = nullptr;
    llvm::SmallVector<unsigned> arguments;
  };
  void mapCalls(FunctionId id, const Extraction &extraction);

  IdVector<FunctionId, llvm::Function *> functions;
  llvm::DenseMap<Site, MappedCall> calls;
};

} // namespace caretaker
