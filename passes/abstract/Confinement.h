#pragma once

#include "abstract/Instance.h"

namespace caretaker {

/// Functions such that each of the instance's objects is made under a call of one of them, and no
/// copy of it outlasts the innermost such call. Ascending; empty if there are none.
std::vector<FunctionId> confiningFunctions(const ProgramIndex &index, const Instance &instance);

} // namespace caretaker
