#include "report/Text.h"

#include "support/Format.h"

#include <fmt/ranges.h>

#include <map>

namespace caretaker {
namespace {

/// A trace of about a screen is shown whole.
constexpr size_t maxWholeTrace = 60;
constexpr size_t firstStepsKept = 5, lastStepsKept = 20, lettersKept = 20, openCallsKept = 30;
/// A longer list of proved rules would push the findings off the screen.
constexpr size_t maxProvedListed = 15;
/// Deeper steps give their depth as a number.
constexpr unsigned maxIndentedDepth = 20;

constexpr llvm::StringLiteral bold = "1", faint = "2", red = "1;31", green = "1;32",
                              magenta = "1;35", cyan = "1;36";

std::string paint(const TextStyle &style, llvm::StringRef colour, llvm::StringRef text) {
  return style.usesColour ? fmt::format("\x1b[{}m{}\x1b[0m", colour, text) : text.str();
}

std::string counted(size_t count, llvm::StringRef noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string spell(const SourcePoint &point) {
  std::string text = printable(point.file);
  if (point.line > 0)
    text += fmt::format(":{}", point.line);
  if (point.line > 0 && point.column > 0)
    text += fmt::format(":{}", point.column);
  return text;
}

std::string renderHead(const SourcePoint &point, llvm::StringRef line, llvm::StringRef severity,
                       llvm::StringRef message, const TextStyle &style) {
  llvm::StringRef colour = severity == "error" ? red : severity == "warning" ? magenta : cyan;
  std::string text = fmt::format(
      "{} {} {}\n", paint(style, bold, (point.file.empty() ? "caretaker" : spell(point)) + ":"),
      paint(style, colour, severity.str() + ":"), paint(style, bold, printable(message)));
  if (line.empty())
    return text;
  text += renderExcerpt(line, point.column);
  if (point.column > 0)
    text.replace(text.size() - 2, 1, paint(style, green, "^"));
  return text;
}

std::string renderTrace(const Finding &finding, const TextStyle &style) {
  const std::vector<TraceStep> &trace = finding.trace;
  std::vector<bool> isShown =
      style.foldsTraces ? tellingSteps(finding) : std::vector<bool>(trace.size(), true);
  size_t width = 0;
  for (size_t at = 0; at < trace.size(); ++at)
    width = isShown[at] ? std::max(width, spell(trace[at].point).size()) : width;

  std::string text;
  llvm::StringRef margin = "  ";
  for (size_t at = 0, skipped = 0; at < trace.size(); ++at) {
    if (!isShown[at]) {
      ++skipped;
      continue;
    }
    if (skipped > 0)
      text += fmt::format("{}{}\n", margin,
                          paint(style, faint,
                                fmt::format("... {} (--full-traces shows them)",
                                            counted(std::exchange(skipped, 0), "more step"))));
    if (finding.loopStart == at) {
      text += paint(style, cyan, "  then, repeating forever:") + '\n';
      margin = "| ";
    }
    const TraceStep &step = trace[at];
    std::string indent(size_t{2} * std::min(step.depth, maxIndentedDepth), ' ');
    if (step.depth > maxIndentedDepth)
      indent += fmt::format("[{}] ", step.depth);
    std::string said = printable(step.text);
    text += fmt::format("{}{}  {}{}\n", margin,
                        paint(style, faint, fmt::format("{:{}}", spell(step.point), width)), indent,
                        step.isLetter ? paint(style, bold, said) : said);
  }
  if (finding.loopStart && *finding.loopStart >= trace.size())
    text += paint(style, cyan, "  then it runs on forever") + '\n';
  return text;
}

std::string renderProblems(const ReportedRule &rule, Sources &sources, const TextStyle &style) {
  const RuleResult &result = rule.result;
  SourcePoint declared{result.place.file, result.place.line, result.place.column};
  std::string message = result.message.empty()
                            ? rule.headline()
                            : fmt::format("{} [{}]", result.message, result.name);
  std::string text;
  for (const ReportedFinding &finding : rule.findings)
    if (finding.excuse == Excuse::None)
      text += renderFinding(finding, "error", message, sources, style) + '\n';
  if (result.verdict == Verdict::Violated && rule.findings.empty())
    text += renderHead(declared, result.place.lineText, "error", message, style) + '\n';
  if (result.verdict == Verdict::Unknown && result.candidate)
    text += renderFinding(*result.candidate, "warning",
                          fmt::format("this run may break rule '{}', but was neither confirmed nor "
                                      "ruled out",
                                      result.name),
                          sources, style) +
            '\n';
  return text;
}

/// For each list of assumptions shown so far, the first rule that rests on it.
using FirstProofs = std::map<std::vector<std::string>, std::string>;

std::string renderVerdict(const ReportedRule &rule, const TextStyle &style, FirstProofs &proofs) {
  const RuleResult &result = rule.result;
  std::vector<std::string> counts;
  if (size_t count = rule.countFindings(Excuse::None))
    counts.push_back(counted(count, "finding"));
  if (size_t count = rule.countFindings(Excuse::Baseline))
    counts.push_back(fmt::format("{} in the baseline", count));
  if (size_t count = rule.countFindings(Excuse::Comment))
    counts.push_back(fmt::format("{} suppressed", count));

  Verdict outcome = rule.outcome();
  llvm::StringRef colour = outcome == Verdict::Holds      ? green
                           : outcome == Verdict::Violated ? red
                                                          : magenta;
  std::string text =
      fmt::format("{}: {}", printable(result.name), paint(style, colour, nameOf(result.verdict)));
  text += counts.empty() ? "\n" : fmt::format(" ({})\n", fmt::join(counts, ", "));
  auto remark = [&](llvm::StringRef lead, llvm::StringRef sentence) {
    if (!sentence.empty())
      text += fmt::format("  {}{}\n", lead, printable(sentence));
  };
  remark(result.verdict == Verdict::Violated ? "there may be more: " : "", result.reason);
  for (const std::string &note : result.notes)
    remark("", note);
  if (style.explains && result.verdict != Verdict::Holds)
    remark("why it matters: ", rule.because);
  if (!style.explains || result.assumptions.empty())
    return text;
  if (auto [first, isNew] = proofs.try_emplace(result.assumptions, result.name); !isNew)
    remark("rests on: the same as ", first->second);
  else
    for (const std::string &assumption : result.assumptions)
      remark("rests on: ", assumption);
  return text;
}

} // namespace

std::string printable(llvm::StringRef text) {
  std::string result = text.str();
  for (char &byte : result)
    if (static_cast<unsigned char>(byte) < ' ' || byte == 0x7F)
      byte = byte == '\n' || byte == '\t' ? ' ' : '?';
  return result;
}

std::vector<bool> tellingSteps(const Finding &finding) {
  const std::vector<TraceStep> &trace = finding.trace;
  std::vector<bool> isShown(trace.size(), trace.size() <= maxWholeTrace);
  size_t letters = 0, openCalls = 0;
  unsigned leastDepth = UINT_MAX;
  for (size_t at = trace.size(); at-- > 0;) {
    const TraceStep &step = trace[at];
    bool isOpen = step.kind == TraceStep::Kind::Call && step.depth < leastDepth;
    leastDepth = std::min(leastDepth, step.depth);
    bool isTelling =
        (step.isLetter && ++letters <= lettersKept) || (isOpen && ++openCalls <= openCallsKept);
    if (isTelling || at < firstStepsKept || at + lastStepsKept >= trace.size() ||
        finding.loopStart == at)
      isShown[at] = true;
  }
  // A single step is shorter than the line that would stand for it.
  for (size_t at = 1; at + 1 < trace.size(); ++at)
    if (isShown[at - 1] && isShown[at + 1])
      isShown[at] = true;
  return isShown;
}

std::string renderFinding(const Finding &finding, llvm::StringRef severity, llvm::StringRef message,
                          Sources &sources, const TextStyle &style) {
  const SourcePoint &point = finding.point;
  return renderHead(point, sources.line(point.file, point.line), severity, message, style) +
         renderTrace(finding, style);
}

std::string renderText(const Report &report, Sources &sources, const TextStyle &style) {
  std::string text;
  for (const ReportedRule &rule : report.rules)
    text += renderProblems(rule, sources, style);
  size_t counts[3] = {};
  for (const ReportedRule &rule : report.rules)
    ++counts[static_cast<size_t>(rule.result.verdict)];
  FirstProofs proofs;
  bool listsAll = style.explains || counts[0] <= maxProvedListed;
  for (const ReportedRule &rule : report.rules)
    if (listsAll || rule.result.verdict != Verdict::Holds || !rule.result.notes.empty())
      text += renderVerdict(rule, style, proofs);
  if (report.rules.size() != 1)
    text += fmt::format("{}: {} proved, {} violated, {} unknown{}\n",
                        counted(report.rules.size(), "rule"), counts[0], counts[1], counts[2],
                        listsAll ? "" : " (--explain lists all)");
  return text;
}

} // namespace caretaker
