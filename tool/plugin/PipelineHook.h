#pragma once

#include <functional>

namespace llvm {
class Module;
class PassBuilder;
} // namespace llvm

namespace caretaker {

/// Runs `work` on the module before any other pass, at every -O level.
void runAtPipelineStart(llvm::PassBuilder &builder, std::function<void(llvm::Module &)> work);

} // namespace caretaker
