#pragma once

#include "synthesize/Controller.h"

namespace caretaker::synthesis {

/// Tells people what the controller consists of, where it steps in and why. `hooks` names each.
std::string summarize(const Controller &controller, llvm::ArrayRef<std::string> hooks);

} // namespace caretaker::synthesis
