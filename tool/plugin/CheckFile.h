#pragma once

#include "Task.h"

namespace caretaker {

/// A warning, with notes along the run, for each finding that no other file could excuse.
llvm::Expected<std::vector<Message>> checkFile(const UnitModel &unit, const Task &task);

} // namespace caretaker
