#pragma once

#include "abstract/Instance.h"

namespace caretaker::synthesis {

/// Whether some run may hand an object of the instance to a library's caller or, under
/// `until shared`, to another thread. An arena shows an escape only where it is certain of one.
bool mayEscape(const ProgramIndex &index, const Rule &rule, const Instance &instance);

} // namespace caretaker::synthesis
