#pragma once

#include "controller/Manifest.h"

#include <llvm/Support/Error.h>

namespace llvm {
class CallBase;
class Function;
} // namespace llvm

namespace caretaker {

/// Forgets what `pure`, `const`, `returns_nonnull` and the like promise, which hooks inside break.
void dropPromises(llvm::Function &function);

/// Hooks a function on the inside: its entry and each of its returns.
llvm::Error hookFunction(llvm::Function &function, const FunctionHooks &hooks);

/// Hooks a call. `arguments` are the values that the source passes. `jumpWords` is the manifest's.
llvm::Error hookSite(llvm::CallBase &call, llvm::ArrayRef<unsigned> arguments,
                     const SiteHooks &hooks, uint64_t jumpWords);

/// Lets other units recognise a pointer to a body-less function, whatever symbol the headers chose.
void publishAddress(llvm::Function &function, llvm::StringRef sourceName);

/// Gives a weak body, which must never run, to a function that needs none but has its address
/// taken.
void defineStub(llvm::Function &function);

/// Defines a function `symbol` that calls `function` without arguments.
void exportCall(llvm::Function &function, llvm::StringRef symbol);

} // namespace caretaker
