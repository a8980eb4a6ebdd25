#pragma once

#include "model/Model.h"
#include "spec/Spec.h"

namespace caretaker {

/// Whether two programs differ only in code and data that no run reaches, as when a library is
/// built twice and they use none of what sets the builds apart. `entries` override the spec's.
bool runAlike(const Program &program, Program variant, const Spec &spec,
              llvm::ArrayRef<std::string> entries);

} // namespace caretaker
