#pragma once

#include "abstract/ProgramIndex.h"

namespace caretaker {

/// The functions of `names`, else of the spec's `entry` lines, else `main`, else those that the
/// program exports. Fails if a name has no body, unless the program is only one file of several.
llvm::Expected<std::vector<Entry>> chooseEntries(const Program &program, const Spec &spec,
                                                 llvm::ArrayRef<std::string> names, bool isPartial);

} // namespace caretaker
