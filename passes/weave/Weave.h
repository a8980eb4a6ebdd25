#pragma once

#include "extract/ModuleMap.h"

#include <llvm/Support/Error.h>

namespace caretaker {

/// The functions whose calls the controller in `folder` hooks. They must stay calls, which
/// `-fno-builtin-NAME` ensures.
llvm::Expected<std::vector<std::string>> hookedNames(llvm::StringRef folder);

/// Puts the hooks of the controller in `folder` into a module that is not yet optimised. `unit` is
/// the module's model. Fails if the source is not what `synth` saw. Returns false, and changes
/// nothing, if the file is no part of the controller's program.
llvm::Expected<bool> weaveModule(llvm::Module &module, const Program &unit, const ModuleMap &map,
                                 llvm::StringRef folder);

} // namespace caretaker
