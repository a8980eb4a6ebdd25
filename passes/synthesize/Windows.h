#pragma once

#include "synthesize/Job.h"

namespace caretaker::synthesis {

/// Runs a job that may have `stack limit` rules. A controller remembers only a window of their
/// stacks, and takes the worst of what it has forgotten. If that loses, the program is said to win
/// only if it also wins when forgetting excuses the controller; otherwise the answer is
/// `Undecided`.
llvm::Expected<JobResult> runJobWithWindows(Job &job);

} // namespace caretaker::synthesis
