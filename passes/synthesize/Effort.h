#pragma once

#include "synthesize/Job.h"

namespace caretaker::synthesis {

/// Runs the job on the program's statements, or on its call graph alone where that gives a machine
/// which steps in at the same calls for far less work, or where nothing else gives an answer.
llvm::Expected<JobResult> runJobWithLeastEffort(Job &job);

} // namespace caretaker::synthesis
