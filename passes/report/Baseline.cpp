#include "report/Baseline.h"

#include "report/JsonText.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/xxhash.h>

#include <map>

namespace caretaker {
namespace {

namespace json = llvm::json;

constexpr int64_t baselineVersion = 1;
/// Generated files have lines of megabytes.
constexpr size_t maxCodeLength = 200;

/// As it will read once stored.
std::string asStored(llvm::StringRef text) { return jsonText(text).getAsString()->str(); }

FindingKey keyOf(const ReportedRule &rule, const Finding &finding, llvm::StringRef folder,
                 Sources &sources) {
  const SourcePoint &point = finding.point;
  std::string code = sources.line(point.file, point.line).str();
  llvm::erase_if(code, llvm::isSpace);
  return {asStored(rule.result.name), asStored(relativePath(point.file, folder)),
          asStored(point.function), asStored(llvm::StringRef(code).take_front(maxCodeLength))};
}

llvm::StringSet<> fullyDecided(const Report &report) {
  llvm::StringSet<> names;
  for (const ReportedRule &rule : report.rules)
    if (rule.result.verdict != Verdict::Unknown && rule.result.reason.empty())
      names.insert(rule.result.name);
  return names;
}

bool takeOne(std::multiset<FindingKey> &keys, const FindingKey &key) {
  return static_cast<bool>(keys.extract(key));
}

} // namespace

static bool fromJSON(const json::Value &value, FindingKey &key, json::Path path) {
  json::ObjectMapper object(value, path);
  return object && object.map("rule", key.rule) && object.map("file", key.file) &&
         object.map("function", key.function) && object.map("code", key.code);
}

Baseline::Baseline(llvm::StringRef path) : folder(llvm::sys::path::parent_path(path)) {}

llvm::Expected<Baseline> Baseline::parse(const SourceText &source) {
  constexpr llvm::StringLiteral what = "a baseline";
  CARETAKER_TAKE(json::Value value, parseVersionedJson(source, what, baselineVersion));
  json::Path::Root root;
  std::vector<FindingKey> keys;
  if (!json::ObjectMapper(value, root).map("findings", keys))
    return shapeError(source, what, root);
  Baseline baseline(source.name());
  baseline.entries.insert(keys.begin(), keys.end());
  return baseline;
}

size_t Baseline::excuse(Report &report, Sources &sources) const {
  std::multiset<FindingKey> unused = entries;
  for (ReportedRule &rule : report.rules)
    for (ReportedFinding &finding : rule.findings)
      if (finding.excuse != Excuse::Comment)
        finding.excuse = takeOne(unused, keyOf(rule, finding, folder, sources)) ? Excuse::Baseline
                                                                                : Excuse::None;
  llvm::StringSet<> decided = fullyDecided(report);
  return llvm::count_if(unused, [&](const FindingKey &key) { return decided.contains(key.rule); });
}

void Baseline::update(const Report &report, Sources &sources) {
  llvm::StringSet<> decided = fullyDecided(report);
  std::multiset<FindingKey> earlier = std::exchange(entries, {});
  for (const ReportedRule &rule : report.rules)
    for (const ReportedFinding &finding : rule.findings)
      if (finding.excuse != Excuse::Comment)
        takeOne(earlier, *entries.insert(keyOf(rule, finding, folder, sources)));
  for (const FindingKey &key : earlier)
    if (!decided.contains(key.rule))
      entries.insert(key);
}

std::string Baseline::render() const {
  return printJson([&](json::OStream &out) {
    out.object([&] {
      out.attribute("version", baselineVersion);
      out.attributeArray("findings", [&] {
        for (const FindingKey &key : entries)
          out.object([&] {
            out.attribute("rule", key.rule);
            out.attribute("file", key.file);
            out.attribute("function", key.function);
            out.attribute("code", key.code);
          });
      });
    });
  });
}

void addFingerprints(Report &report, Sources &sources) {
  std::map<FindingKey, unsigned> ranks;
  for (ReportedRule &rule : report.rules)
    for (ReportedFinding &finding : rule.findings) {
      FindingKey key = keyOf(rule, finding, "", sources);
      std::string text = fmt::format("{}\n{}\n{}\n{}\n{}", key.rule, key.file, key.function,
                                     key.code, ranks[key]++);
      if (finding.fingerprint.empty())
        finding.fingerprint = fmt::format("{:016x}", llvm::xxh3_64bits(text));
    }
}

} // namespace caretaker
