#pragma once

#include "Task.h"
#include "extract/clang/Extractor.h"
#include "spec/Spec.h"

namespace caretaker {

/// The task's spec, without the rules that a file with these functions cannot break.
llvm::Expected<Spec> specFor(const FunctionNames &names, const Task &task);

/// A warning, with notes along the run, for each finding that no other file could excuse.
llvm::Expected<std::vector<Message>> checkFile(const UnitModel &unit, const Spec &spec,
                                               const Task &task);

} // namespace caretaker
