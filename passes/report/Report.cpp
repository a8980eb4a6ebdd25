#include "report/Report.h"

#include "support/Format.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringSet.h>

namespace caretaker {

std::string ReportedRule::headline() const {
  return result.message.empty() ? fmt::format("rule '{}' is violated", result.name)
                                : result.message;
}

size_t ReportedRule::countFindings(Excuse excuse) const {
  return llvm::count_if(findings, [&](const auto &finding) { return finding.excuse == excuse; });
}

Verdict ReportedRule::outcome() const {
  if (result.verdict != Verdict::Violated || findings.empty() || countFindings(Excuse::None) > 0)
    return result.verdict;
  return result.reason.empty() ? Verdict::Holds : Verdict::Unknown;
}

llvm::Expected<Shard> Shard::parse(llvm::StringRef text) {
  Shard shard;
  auto [index, count] = text.split('/');
  if (index.getAsInteger(10, shard.index) || count.getAsInteger(10, shard.count) ||
      shard.index == 0 || shard.index > shard.count)
    return inputError(fmt::format("a shard is written I/N, with I from 1 to N, not '{}'", text));
  return shard;
}

Report makeReport(std::vector<RuleResult> results) {
  Report report;
  for (RuleResult &result : results) {
    ReportedRule &rule = report.rules.emplace_back();
    for (Finding &finding : std::exchange(result.findings, {}))
      rule.findings.push_back({std::move(finding)});
    rule.result = std::move(result);
  }
  return report;
}

llvm::Expected<Report> mergeShards(std::vector<std::pair<std::string, Report>> parts) {
  if (parts.empty())
    return inputError("there are no reports to merge");
  llvm::sort(parts, [](const auto &left, const auto &right) {
    return std::tie(left.second.shard.index, left.first) <
           std::tie(right.second.shard.index, right.first);
  });
  unsigned count = parts.front().second.shard.count;
  size_t total = 0;
  for (size_t at = 0; at < std::max<size_t>(count, parts.size()); ++at) {
    if (at < parts.size() && parts[at].second.shard.count != count)
      return inputError({parts[at].first},
                        fmt::format("this is a shard of {}, but '{}' is one of {}",
                                    parts[at].second.shard.count, parts.front().first, count));
    if (at == parts.size() || parts[at].second.shard.index > at + 1)
      return inputError(fmt::format("the report of shard {}/{} is missing", at + 1, count));
    if (parts[at].second.shard.index <= at)
      return inputError({parts[at].first},
                        fmt::format("'{}' is the same shard", parts[at - 1].first));
    total += parts[at].second.rules.size();
  }

  Report merged;
  llvm::StringSet<> names;
  for (size_t at = 0; at < total; ++at) {
    auto &[file, part] = parts[at % count];
    if (at / count >= part.rules.size() || !names.insert(part.rules[at / count].result.name).second)
      return inputError({file}, "the shards were not checked against the same rules");
    merged.rules.push_back(std::move(part.rules[at / count]));
  }
  return merged;
}

llvm::StringRef nameOf(Verdict verdict) {
  switch (verdict) {
  case Verdict::Holds: return "holds";
  case Verdict::Violated: return "violated";
  case Verdict::Unknown: return "unknown";
  }
  llvm_unreachable("every verdict is listed");
}

llvm::StringRef nameOf(TraceStep::Kind kind) {
  switch (kind) {
  case TraceStep::Kind::Call: return "call";
  case TraceStep::Kind::Return: return "return";
  case TraceStep::Kind::Unwind: return "unwind";
  case TraceStep::Kind::Branch: return "branch";
  case TraceStep::Kind::Mark: return "mark";
  case TraceStep::Kind::Denied: return "denied";
  case TraceStep::Kind::End: return "end";
  }
  llvm_unreachable("every kind of step is listed");
}

} // namespace caretaker
