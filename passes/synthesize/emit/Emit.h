#pragma once

#include "controller/Folder.h"
#include "synthesize/Controller.h"

namespace caretaker::synthesis {

/// Writes a controller as C, with its manifest and summary.
llvm::Expected<ControllerFiles> emitController(const Controller &controller);

} // namespace caretaker::synthesis
