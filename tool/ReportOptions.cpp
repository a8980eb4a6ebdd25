#include "ReportOptions.h"

#include "report/Html.h"
#include "report/Json.h"
#include "report/Sarif.h"
#include "report/Suppression.h"
#include "report/Text.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Process.h>

namespace caretaker {
namespace {

/// See no-color.org.
bool terminalWantsColour() {
  return llvm::sys::Process::GetEnv("NO_COLOR").value_or("").empty() &&
         llvm::sys::Process::StandardOutIsDisplayed() &&
         llvm::sys::Process::GetEnv("TERM").value_or("dumb") != "dumb";
}

} // namespace

void ReportOptions::declare(Command &command) {
  declareOutput(command);
  command.option("--shard", shardText,
                 "I/N: check every Nth rule, from the Ith; 'merge' joins the JSON reports");
}

void ReportOptions::declareOutput(Command &command) {
  command.choice("--format", format, {"text", "json", "sarif", "html"}, "The report's format");
  command.option("-o,--output", output, "Write the report to this file");
  command.flag("--explain", explains, "List what each proof rests on, and why broken rules matter");
  command.flag("--full-traces", showsFullTraces, "Show every step of long traces");
  command.choice("--color", colour, {"auto", "always", "never"}, "Whether text is coloured");
  command.option("--baseline", baselinePath, "Fail only on findings that this file lacks");
  command.flag("--update-baseline", updatesBaseline, "Record the findings in the baseline file");
  command.choice("--unknown", onUnknown, {"fail", "pass"},
                 "Whether an undecided rule gives exit status 3 or 0");
}

llvm::Error ReportOptions::prepare(Spec &spec) {
  CARETAKER_TAKE(shard, Shard::parse(shardText));
  if (updatesBaseline && shard.count > 1)
    return inputError("shards would overwrite each other's baseline; update it with 'merge'");
  std::vector<Rule> all = std::exchange(spec.rules, {});
  for (size_t index = 0; index < all.size(); ++index) {
    reasonOfRule[all[index].name] = all[index].reason;
    if (shard.contains(index))
      spec.rules.push_back(std::move(all[index]));
  }
  return readBaseline();
}

llvm::Error ReportOptions::readBaseline() {
  if (baselinePath.empty() && updatesBaseline)
    return inputError("--update-baseline needs --baseline FILE");
  if (baselinePath.empty() || baseline)
    return llvm::Error::success();
  if (llvm::sys::fs::exists(baselinePath)) {
    CARETAKER_TAKE(SourceText source, SourceText::read(baselinePath));
    CARETAKER_TAKE(baseline, Baseline::parse(source));
  } else if (updatesBaseline) {
    baseline.emplace(baselinePath);
  } else {
    return inputError({baselinePath}, "there is no such baseline; --update-baseline writes one");
  }
  return llvm::Error::success();
}

llvm::Error ReportOptions::applyBaseline(Report &report, Sources &sources) {
  CARETAKER_TRY(readBaseline());
  if (updatesBaseline) {
    baseline->update(report, sources);
    CARETAKER_TRY(writeFile(baselinePath, baseline->render()));
  }
  if (size_t stale = baseline ? baseline->excuse(report, sources) : 0)
    llvm::errs() << renderDiagnostic(
        {baselinePath}, "note",
        fmt::format("{} no longer found; --update-baseline drops {}",
                    stale == 1 ? "1 entry is" : fmt::format("{} entries are", stale),
                    stale == 1 ? "it" : "them"));
  return llvm::Error::success();
}

std::string ReportOptions::render(const Report &report, Sources &sources) const {
  if (format == "json")
    return renderJson(report);
  if (format == "sarif")
    return renderSarif(report, sources);
  if (format == "html")
    return renderHtml(report, sources);
  bool usesColour =
      colour == "always" || (colour == "auto" && output == "-" && terminalWantsColour());
  return renderText(report, sources, {usesColour, explains, !showsFullTraces});
}

llvm::Expected<ExitStatus> ReportOptions::emit(std::vector<RuleResult> results) {
  Report report = makeReport(std::move(results));
  report.shard = shard;
  for (ReportedRule &rule : report.rules)
    rule.because = reasonOfRule[rule.result.name];
  return emit(std::move(report));
}

llvm::Expected<ExitStatus> ReportOptions::emit(Report report) {
  Sources sources;
  addFingerprints(report, sources);
  for (const std::string &warning : applySuppressions(report, sources))
    llvm::errs() << warning;
  CARETAKER_TRY(applyBaseline(report, sources));
  CARETAKER_TRY(writeFile(output, render(report, sources)));

  auto anyIs = [&](Verdict verdict) {
    return llvm::any_of(report.rules, [&](const auto &rule) { return rule.outcome() == verdict; });
  };
  if (anyIs(Verdict::Violated))
    return ExitStatus::No;
  return anyIs(Verdict::Unknown) && onUnknown == "fail" ? ExitStatus::Unknown : ExitStatus::Yes;
}

} // namespace caretaker
