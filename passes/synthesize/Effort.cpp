#include "synthesize/Effort.h"

#include "synthesize/Windows.h"

namespace caretaker::synthesis {

/// The part of the budget that is worth spending only to save hooks: about a second's work.
constexpr uint64_t firstTryShare = 10;

static std::optional<Victory> winOnCallGraph(Job job) {
  job.usesCallGraph = true;
  job.stepLimit = job.budget;
  job.window = 0;
  std::optional<JobResult> result = llvm::expectedToStdOptional(runJob(job));
  return result ? std::move(result->victory) : std::nullopt;
}

llvm::Expected<JobResult> runJobWithLeastEffort(Job &job) {
  job.stepLimit = job.budget;
  if (job.usesCallGraph)
    return runJob(job);
  if (job.isProbe)
    return runJobWithWindows(job);
  job.stepLimit = job.budget / firstTryShare;
  llvm::Expected<JobResult> result = runJobWithWindows(job);
  bool wasCutShort = job.stepsSpent >= job.stepLimit;
  if (result && !(wasCutShort && job.role == Machine::Role::Controls && result->victory &&
                  result->victory->mayBeNeedless))
    return result;

  std::optional<Victory> coarse = winOnCallGraph(job);
  if (wasCutShort && (!coarse || coarse->mayBeNeedless)) {
    job.stepLimit = job.budget;
    llvm::Expected<JobResult> thorough = runJobWithWindows(job);
    // A victory stays good when a finer arena turns out too large.
    if (thorough || !result)
      std::swap(result, thorough);
    llvm::consumeError(thorough.takeError());
  }
  if (!coarse || (result && coarse->mayBeNeedless))
    return result;
  llvm::consumeError(result.takeError());
  return JobResult{std::move(coarse)};
}

} // namespace caretaker::synthesis
