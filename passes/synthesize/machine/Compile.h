#pragma once

#include "synthesize/machine/Machine.h"
#include "synthesize/machine/Recording.h"

namespace caretaker::synthesis {

/// Returns the cheapest machine found that makes Eve's wishes, and reports the broken rules,
/// exactly as in the recording. Fails with `Undecided` if it needs a hook in code that cannot be
/// woven.
llvm::Expected<Machine> compileMachine(const Recording &recording, Machine::Role role,
                                       std::vector<const Rule *> rules, Budget &budget);

} // namespace caretaker::synthesis
