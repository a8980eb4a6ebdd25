#pragma once

#include "model/Model.h"

#include <vector>

namespace caretaker {

/// Runs a program's constructors and `main` by the plain meaning of each opcode, and returns the
/// arguments of its calls of `emit`. Throws on anything whose result the model leaves open.
std::vector<int64_t> interpret(const Program &program);

} // namespace caretaker
