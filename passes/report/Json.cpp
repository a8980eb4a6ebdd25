#include "report/Json.h"

#include "report/JsonText.h"

namespace caretaker {
namespace {

namespace json = llvm::json;

constexpr int64_t reportVersion = 1;

void writeIfAny(json::OStream &out, llvm::StringRef key, llvm::StringRef text) {
  if (!text.empty())
    out.attribute(key, jsonText(text));
}

void writeIfAny(json::OStream &out, llvm::StringRef key, llvm::ArrayRef<std::string> texts) {
  if (!texts.empty())
    out.attribute(key, json::Array(llvm::map_range(texts, jsonText)));
}

void writePoint(json::OStream &out, const SourcePoint &point) {
  out.attribute("file", jsonText(point.file));
  out.attribute("line", point.line);
  out.attribute("column", point.column);
  writeIfAny(out, "function", llvm::StringRef(point.function));
}

void writeFinding(json::OStream &out, const Finding &finding) {
  writePoint(out, finding.point);
  if (finding.loopStart)
    out.attribute("loopStart", *finding.loopStart);
  out.attributeArray("trace", [&] {
    for (const TraceStep &step : finding.trace)
      out.object([&] {
        out.attribute("kind", nameOf(step.kind));
        out.attribute("text", jsonText(step.text));
        writePoint(out, step.point);
        out.attribute("depth", step.depth);
        out.attribute("inWord", step.isLetter);
      });
  });
}

void writeFindings(json::OStream &out, const ReportedRule &rule, bool excused) {
  for (const ReportedFinding &finding : rule.findings)
    if ((finding.excuse != Excuse::None) == excused)
      out.object([&] {
        writeIfAny(out, "fingerprint", llvm::StringRef(finding.fingerprint));
        if (excused)
          out.attribute("excuse", finding.excuse == Excuse::Baseline ? "baseline" : "comment");
        writeIfAny(out, "justification", llvm::StringRef(finding.justification));
        writeFinding(out, finding);
      });
}

void writeRule(json::OStream &out, const ReportedRule &rule) {
  const RuleResult &result = rule.result;
  out.attribute("name", jsonText(result.name));
  out.attribute("verdict", nameOf(result.verdict));
  writeIfAny(out, "message", llvm::StringRef(result.message));
  writeIfAny(out, "because", llvm::StringRef(rule.because));
  writeIfAny(out, "reason", llvm::StringRef(result.reason));
  out.attributeObject("declared", [&] {
    writePoint(out, {result.place.file, result.place.line, result.place.column});
  });
  writeIfAny(out, "assumptions", result.assumptions);
  writeIfAny(out, "notes", result.notes);
  out.attributeArray("findings", [&] { writeFindings(out, rule, false); });
  if (rule.countFindings(Excuse::None) < rule.findings.size())
    out.attributeArray("excused", [&] { writeFindings(out, rule, true); });
  if (result.candidate)
    out.attributeObject("candidate", [&] { writeFinding(out, *result.candidate); });
}

bool readCount(json::ObjectMapper &object, llvm::StringLiteral key, unsigned &count) {
  uint64_t wide = count;
  bool isRead = object.mapOptional(key, wide);
  count = std::min<uint64_t>(wide, INT_MAX);
  return isRead;
}

/// Reads the name of one of the enumerators from the first to `last`.
template <class Enum>
bool readName(const json::Value &value, Enum &out, Enum last, json::Path path) {
  for (uint8_t index = 0; index <= static_cast<uint8_t>(last); ++index)
    if (out = static_cast<Enum>(index); value.getAsString() == nameOf(out))
      return true;
  path.report("unknown name");
  return false;
}

} // namespace

// LLVM's object mapper finds these by their arguments' namespace.

static bool fromJSON(const json::Value &value, Verdict &verdict, json::Path path) {
  return readName(value, verdict, Verdict::Unknown, path);
}

static bool fromJSON(const json::Value &value, TraceStep::Kind &kind, json::Path path) {
  return readName(value, kind, TraceStep::Kind::End, path);
}

static bool fromJSON(const json::Value &value, SourcePoint &point, json::Path path) {
  json::ObjectMapper object(value, path);
  return object && object.map("file", point.file) && readCount(object, "line", point.line) &&
         readCount(object, "column", point.column) &&
         object.mapOptional("function", point.function);
}

static bool fromJSON(const json::Value &value, TraceStep &step, json::Path path) {
  json::ObjectMapper object(value, path);
  return object && fromJSON(value, step.point, path) && object.map("kind", step.kind) &&
         object.map("text", step.text) && readCount(object, "depth", step.depth) &&
         object.mapOptional("inWord", step.isLetter);
}

static bool fromJSON(const json::Value &value, ReportedFinding &finding, json::Path path) {
  json::ObjectMapper object(value, path);
  std::optional<uint64_t> loopStart;
  std::string excuse;
  bool isRead = object && fromJSON(value, finding.point, path) &&
                object.map("trace", finding.trace) && object.map("loopStart", loopStart) &&
                object.mapOptional("fingerprint", finding.fingerprint) &&
                object.mapOptional("excuse", excuse) &&
                object.mapOptional("justification", finding.justification);
  finding.loopStart = loopStart;
  finding.excuse = excuse == "baseline"  ? Excuse::Baseline
                   : excuse == "comment" ? Excuse::Comment
                                         : Excuse::None;
  return isRead;
}

static bool fromJSON(const json::Value &value, ReportedRule &rule, json::Path path) {
  json::ObjectMapper object(value, path);
  RuleResult &result = rule.result;
  SourcePoint declared;
  std::vector<ReportedFinding> excused;
  std::optional<ReportedFinding> candidate;
  bool isRead =
      object && object.map("name", result.name) && object.map("verdict", result.verdict) &&
      object.mapOptional("message", result.message) &&
      object.mapOptional("because", rule.because) && object.mapOptional("reason", result.reason) &&
      object.mapOptional("declared", declared) &&
      object.mapOptional("assumptions", result.assumptions) &&
      object.mapOptional("notes", result.notes) && object.map("findings", rule.findings) &&
      object.mapOptional("excused", excused) && object.map("candidate", candidate);
  result.place = {declared.file, declared.line, declared.column};
  llvm::append_range(rule.findings, excused);
  if (candidate)
    result.candidate = std::move(*candidate);
  return isRead;
}

void writeJson(json::OStream &out, const Report &report) {
  out.object([&] {
    out.attribute("version", reportVersion);
    if (report.shard.count > 1)
      out.attribute("shard",
                    std::to_string(report.shard.index) + "/" + std::to_string(report.shard.count));
    out.attributeArray("rules", [&] {
      for (const ReportedRule &rule : report.rules)
        out.object([&] { writeRule(out, rule); });
    });
  });
}

std::string renderJson(const Report &report) {
  return printJson([&](json::OStream &out) { writeJson(out, report); });
}

llvm::Expected<Report> parseJsonReport(const SourceText &source) {
  constexpr llvm::StringLiteral what = "a JSON report";
  CARETAKER_TAKE(json::Value value, parseVersionedJson(source, what, reportVersion));
  json::Path::Root root;
  json::ObjectMapper object(value, root);
  Report report;
  std::string shard = "1/1";
  if (!object.map("rules", report.rules) || !object.mapOptional("shard", shard))
    return shapeError(source, what, root);
  std::optional<Shard> parsed = llvm::expectedToStdOptional(Shard::parse(shard));
  if (!parsed)
    return inputError({source.name()}, "the report's shard is not of the form I/N");
  report.shard = *parsed;
  return report;
}

} // namespace caretaker
