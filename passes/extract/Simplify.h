#pragma once

namespace llvm {
class Function;
class Module;
} // namespace llvm

namespace caretaker {

/// Turns each alias of a function, and each ifunc, into a function of its own that passes the call
/// on, so that rules see both names. Turns each computed goto into a switch on integers.
void simplifyModule(llvm::Module &module);

/// Removes exception handling and dead blocks, makes the copies of by-value structs explicit, and
/// promotes locals to registers. A call through a pointer stays one, even if the target is known.
void simplifyFunction(llvm::Function &function);

} // namespace caretaker
