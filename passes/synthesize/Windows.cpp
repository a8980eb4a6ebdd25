#include "synthesize/Windows.h"

#include "spec/Property.h"
#include "spec/nested/StackLimit.h"
#include "support/Format.h"

namespace caretaker::synthesis {

static bool mayForget(const RuleWord *word) {
  const StackLimit *limit = word->rule().property->limit.get();
  return limit &&
         llvm::any_of(limit->chain, [](const Link &link) { return link.automaton().usesStack(); });
}

llvm::Expected<JobResult> runJobWithWindows(Job &job) {
  CARETAKER_TAKE(JobResult result, runJob(job));
  auto word = llvm::find_if(job.words, mayForget);
  if (result.victory || job.isProbe || word == job.words.end())
    return result;

  Job lenient = job;
  lenient.excusesForgetting = true;
  CARETAKER_TAKE(result, runJob(lenient));
  job.stepsSpent += lenient.stepsSpent;
  if (!result.victory)
    return result;
  const Rule &rule = (*word)->rule();
  uint32_t window = rule.property->limit->window;
  return llvm::make_error<Undecided>(
      fmt::format("rule '{}': no controller wins that has a window of {} on its automata's "
                  "stacks; add 'window {}' to the rule to try more",
                  rule.name, window, window * 2));
}

} // namespace caretaker::synthesis
