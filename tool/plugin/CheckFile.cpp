#include "CheckFile.h"

#include "Excuses.h"
#include "model/Link.h"
#include "report/Suppression.h"
#include "report/Text.h"
#include "spec/Load.h"
#include "support/Format.h"
#include "verify/Check.h"
#include "verify/NameCheck.h"

namespace caretaker {
namespace {

using Severity = Message::Severity;

/// The default budget grows with the file, as the compiler's own work does, so that one hard rule
/// cannot hold up a build.
constexpr uint64_t leastSteps = 50'000;
constexpr uint64_t stepsPerInstruction = 10;

uint64_t budgetFor(const Program &program) {
  uint64_t steps = leastSteps;
  for (const Function &function : program.functions)
    steps += stepsPerInstruction * function.body.size();
  return steps;
}

Place placeOf(const SourcePoint &point) { return {point.file, point.line, point.column}; }

void addTrace(std::vector<Message> &messages, const Finding &finding) {
  std::vector<bool> isShown = tellingSteps(finding);
  size_t skipped = 0;
  for (size_t at = 0; at < finding.trace.size(); ++at) {
    if (!isShown[at]) {
      ++skipped;
      continue;
    }
    std::string lead = finding.loopStart == at ? "then, repeating forever: "
                       : skipped > 0           ? fmt::format("{} steps later: ", skipped)
                                               : "";
    skipped = 0;
    const TraceStep &step = finding.trace[at];
    messages.push_back({Severity::Note, placeOf(step.point), lead + printable(step.text)});
  }
}

void addFindings(std::vector<Message> &messages, const RuleResult &rule, Sources &sources) {
  std::string text = fmt::format(
      "{} [caretaker:{}]", rule.message.empty() ? "this breaks the rule" : printable(rule.message),
      rule.name);
  for (const Finding &finding : rule.findings) {
    std::optional<Suppression> suppression = findSuppression(rule.name, finding.point, sources);
    if (suppression && !suppression->reason.empty())
      continue;
    messages.push_back({Severity::Warning, placeOf(finding.point), text});
    if (suppression)
      messages.push_back(
          {Severity::Note, suppression->place, "this comment counts only if it gives a reason"});
    addTrace(messages, finding);
  }
}

} // namespace

llvm::Expected<Spec> specFor(const FunctionNames &names, const Task &task) {
  CARETAKER_TAKE(Spec spec, loadSpec(task.specs, task.rules));
  std::vector<NamedFunction> functions;
  for (llvm::StringRef name : names.withBody)
    functions.push_back({name, true});
  for (llvm::StringRef name : names.bodyless)
    functions.push_back({name, false});
  NameCheck check(functions);
  std::erase_if(spec.rules, [&](const Rule &rule) { return check.proves(rule); });
  return spec;
}

llvm::Expected<std::vector<Message>> checkFile(const UnitModel &unit, const Spec &spec,
                                               const Task &task) {
  CARETAKER_TAKE(Program program, link({unit}, unit.directory));
  CheckOptions options;
  options.isPartial = true;
  options.budget = task.budget > 0 ? task.budget : budgetFor(program);
  CARETAKER_TAKE(std::vector<RuleResult> results, checkProgram(program, spec, options));
  std::vector<Message> messages;
  Sources sources;
  Excuses excuses(program);
  for (size_t number = 0; number < results.size(); ++number) {
    const Rule &rule = spec.rules[number];
    RuleResult &result = results[number];
    // One file often leaves a shipped rule open, and to say so in every build would be noise.
    if (result.verdict == Verdict::Unknown && rule.pack.empty())
      messages.push_back({Severity::Remark, Place(),
                          fmt::format("rule '{}' was not decided: {}", rule.name, result.reason)});
    std::erase_if(result.findings,
                  [&](const Finding &finding) { return excuses.covers(rule, finding); });
    addFindings(messages, result, sources);
  }
  return messages;
}

} // namespace caretaker
