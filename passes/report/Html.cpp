#include "report/Html.h"

#include "report/Json.h"
#include "report/JsonText.h"

#include <map>
#include <set>

namespace caretaker {
namespace {

/// The page carries only the lines this near to a step.
constexpr unsigned contextLines = 20;
constexpr size_t maxLineLength = 500;

struct PagePart {
  llvm::StringRef name;
  llvm::StringRef text;
};

constexpr PagePart pageParts[] = {
#include "PageParts.inc"
};

llvm::StringRef pagePart(llvm::StringRef name) {
  return llvm::find_if(pageParts, [&](const PagePart &part) { return part.name == name; })->text;
}

std::map<std::string, std::set<unsigned>> visitedLines(const Report &report) {
  std::map<std::string, std::set<unsigned>> lines;
  auto visit = [&](const Finding &finding) {
    lines[finding.point.file].insert(finding.point.line);
    for (const TraceStep &step : finding.trace)
      lines[step.point.file].insert(step.point.line);
  };
  for (const ReportedRule &rule : report.rules) {
    llvm::for_each(rule.findings, visit);
    if (rule.result.candidate)
      visit(*rule.result.candidate);
  }
  return lines;
}

/// For each file, pairs of a line's number and its text.
llvm::json::Array excerptsOf(const Report &report, Sources &sources) {
  llvm::json::Array files;
  for (const auto &[file, visited] : visitedLines(report)) {
    llvm::ArrayRef<llvm::StringRef> all = sources.lines(file);
    llvm::json::Array lines;
    size_t next = 1;
    for (size_t line : visited)
      for (next = std::max(next, line - std::min<size_t>(line, contextLines));
           next <= std::min(all.size(), line + contextLines); ++next)
        lines.push_back(llvm::json::Array{next, jsonText(all[next - 1].take_front(maxLineLength))});
    files.push_back(llvm::json::Array{jsonText(file), std::move(lines)});
  }
  return files;
}

/// JSON that cannot end the script element that holds it.
std::string dataOf(const Report &report, Sources &sources) {
  std::string json, escaped;
  llvm::raw_string_ostream stream(json);
  llvm::json::OStream out(stream);
  out.array([&] {
    writeJson(out, report);
    out.value(excerptsOf(report, sources));
  });
  for (char byte : json) {
    if (byte == '<')
      escaped += "\\u003c";
    else
      escaped += byte;
  }
  return escaped;
}

} // namespace

std::string renderHtml(const Report &report, Sources &sources) {
  // The frame names what goes into it between pairs of '@'.
  std::string page;
  for (llvm::StringRef rest = pagePart("frame.html"); !rest.empty();) {
    auto [fixed, after] = rest.split('@');
    auto [name, remaining] = after.split('@');
    page += fixed;
    if (!name.empty())
      page += name == "data" ? dataOf(report, sources) : pagePart(name).str();
    rest = remaining;
  }
  return page;
}

} // namespace caretaker
