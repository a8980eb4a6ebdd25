#include "report/Sarif.h"

#include "report/JsonText.h"
#include "report/Text.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace {

using llvm::json::Array;
using llvm::json::Object;

/// GitHub's code scanning shows this many steps of a result, and refuses ten times as many.
constexpr size_t maxWholeFlow = 1000;
constexpr llvm::StringLiteral rootId = "SRCROOT";

std::string uriOf(llvm::StringRef path) {
  std::string uri = path.starts_with("/") ? "file://" : "";
  for (char byte : path) {
    if (llvm::isAlnum(byte) || llvm::StringRef("/-._~").contains(byte))
      uri += byte;
    else
      uri += fmt::format("%{:02X}", static_cast<unsigned char>(byte));
  }
  return uri;
}

std::string absolutePath(llvm::StringRef path) {
  llvm::SmallString<128> absolute(path);
  if (!llvm::sys::fs::make_absolute(absolute))
    llvm::sys::path::remove_dots(absolute, true);
  return std::string(absolute);
}

Object plainText(llvm::StringRef text) { return Object{{"text", jsonText(text)}}; }

/// In a message, brackets would make a link.
Object messageOf(llvm::StringRef text) {
  std::string escaped;
  for (char byte : text) {
    if (byte == '[' || byte == ']')
      escaped += '\\';
    escaped += byte;
  }
  return plainText(escaped);
}

class SarifWriter {
public:
  explicit SarifWriter(Sources &sources) : sources(sources) {}

  void addRule(const ReportedRule &rule) {
    const RuleResult &result = rule.result;
    Object descriptor{{"id", jsonText(result.name)},
                      {"shortDescription", plainText(rule.headline())},
                      {"defaultConfiguration", Object{{"level", "error"}}},
                      {"properties", Object{{"verdict", nameOf(result.verdict)}}}};
    if (!rule.because.empty()) {
      descriptor["fullDescription"] = plainText(rule.because);
      descriptor["help"] = plainText(rule.because);
    }
    for (const ReportedFinding &finding : rule.findings)
      addFinding(rule, finding);
    if (result.verdict == Verdict::Violated && rule.findings.empty())
      addFinding(rule, {{{result.place.file, result.place.line, result.place.column}}});
    if (result.verdict == Verdict::Unknown || !result.reason.empty())
      notifications.push_back(
          Object{{"level", "warning"},
                 {"associatedRule", Object{{"id", jsonText(result.name)}, {"index", rules.size()}}},
                 {"message", messageOf(fmt::format("rule '{}' is not fully decided: {}",
                                                   result.name, result.reason))}});
    rules.push_back(std::move(descriptor));
  }

  Object finish() {
    Object driver{
        {"name", "caretaker"}, {"version", CARETAKER_VERSION}, {"rules", std::move(rules)}};
    Object invocation{{"executionSuccessful", true},
                      {"toolExecutionNotifications", std::move(notifications)}};
    std::string root = uriOf(absolutePath("."));
    Object run{{"tool", Object{{"driver", std::move(driver)}}},
               {"originalUriBaseIds",
                Object{{rootId, Object{{"uri", root.ends_with('/') ? root : root + '/'}}}}},
               {"columnKind", "unicodeCodePoints"},
               {"invocations", Array{std::move(invocation)}},
               {"results", std::move(results)}};
    return Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                  {"version", "2.1.0"},
                  {"runs", Array{std::move(run)}}};
  }

private:
  void addFinding(const ReportedRule &rule, const ReportedFinding &finding) {
    Object result{{"ruleId", jsonText(rule.result.name)},
                  {"ruleIndex", rules.size()},
                  {"level", "error"},
                  {"message", messageOf(rule.headline())},
                  {"locations", Array{locationOf(finding.point)}}};
    if (!finding.fingerprint.empty())
      result["partialFingerprints"] = Object{{"caretaker/v1", jsonText(finding.fingerprint)}};
    if (!finding.trace.empty())
      result["codeFlows"] =
          Array{Object{{"threadFlows", Array{Object{{"locations", flowOf(finding)}}}}}};
    if (finding.excuse != Excuse::None) {
      bool isComment = finding.excuse == Excuse::Comment;
      result["suppressions"] = Array{Object{
          {"kind", isComment ? "inSource" : "external"},
          {"justification", jsonText(isComment ? finding.justification : "in the baseline")}}};
    }
    results.push_back(std::move(result));
  }

  Array flowOf(const Finding &finding) {
    std::vector<bool> isTelling = tellingSteps(finding);
    Array steps;
    for (auto [at, step] : llvm::enumerate(finding.trace)) {
      if (finding.trace.size() > maxWholeFlow && !isTelling[at])
        continue;
      Object location = locationOf(step.point);
      location["message"] = messageOf(
          finding.loopStart == at ? "repeating forever from here: " + step.text : step.text);
      steps.push_back(Object{{"location", std::move(location)},
                             {"kinds", Array{nameOf(step.kind)}},
                             {"nestingLevel", step.depth},
                             {"executionOrder", at},
                             {"importance", step.isLetter ? "essential" : "important"}});
    }
    return steps;
  }

  Object locationOf(const SourcePoint &point) {
    Object location;
    if (!point.function.empty())
      location["logicalLocations"] =
          Array{Object{{"name", jsonText(point.function)}, {"kind", "function"}}};
    if (point.file.empty())
      return location;
    std::string path = relativePath(point.file, "");
    Object physical{
        {"artifactLocation", path.starts_with("../")
                                 ? Object{{"uri", uriOf(absolutePath(point.file))}}
                                 : Object{{"uri", uriOf(path)}, {"uriBaseId", rootId}}}};
    if (point.line > 0)
      physical["region"] =
          Object{{"startLine", point.line}, {"startColumn", characterColumn(point)}};
    location["physicalLocation"] = std::move(physical);
    return location;
  }

  unsigned characterColumn(const SourcePoint &point) {
    unsigned column = std::max(point.column, 1U);
    llvm::StringRef before = sources.line(point.file, point.line).take_front(column - 1);
    return column - llvm::count_if(before, [](char byte) { return (byte & 0xC0) == 0x80; });
  }

  Sources &sources;
  Array rules, results, notifications;
};

} // namespace

std::string renderSarif(const Report &report, Sources &sources) {
  SarifWriter writer(sources);
  for (const ReportedRule &rule : report.rules)
    writer.addRule(rule);
  return printJson([&](llvm::json::OStream &out) { out.value(writer.finish()); });
}

} // namespace caretaker
