#include "PipelineHook.h"

#include <llvm/Passes/PassBuilder.h>

namespace caretaker {
namespace {

struct CaretakerPass : llvm::PassInfoMixin<CaretakerPass> {
  llvm::PreservedAnalyses run(llvm::Module &module, llvm::ModuleAnalysisManager &) const {
    work(module);
    return llvm::PreservedAnalyses::none();
  }
  static bool isRequired() { return true; }

  std::function<void(llvm::Module &)> work;
};

} // namespace

void runAtPipelineStart(llvm::PassBuilder &builder, std::function<void(llvm::Module &)> work) {
  builder.registerPipelineStartEPCallback(
      [work = std::move(work)](llvm::ModulePassManager &passes, llvm::OptimizationLevel) {
        passes.addPass(CaretakerPass{.work = work});
      });
}

} // namespace caretaker
