#include "report/Suppression.h"

#include "spec/Pattern.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

constexpr llvm::StringLiteral marker = "caretaker:";

/// The inner lines of a block comment are known by their leading star and space.
bool isCommentLine(llvm::StringRef line) {
  line = line.trim();
  if (line.starts_with("//"))
    return true;
  if (!line.starts_with("/*") && !line.starts_with("* ") && !line.starts_with("*/") && line != "*")
    return false;
  return line.split("*/").second.empty();
}

/// The rest of the line from its first comment, looking past literals.
llvm::StringRef commentOf(llvm::StringRef line) {
  if (isCommentLine(line))
    return line;
  char quote = 0;
  for (size_t at = 0; at < line.size(); ++at) {
    if (quote != 0 && line[at] == '\\')
      ++at;
    else if (quote != 0)
      quote = line[at] == quote ? 0 : quote;
    else if (line[at] == '"' || line[at] == '\'')
      quote = line[at];
    else if (line.substr(at).starts_with("//") || line.substr(at).starts_with("/*"))
      return line.substr(at);
  }
  return "";
}

std::optional<Suppression> suppressionOn(llvm::StringRef rule, const std::string &file,
                                         unsigned number, llvm::StringRef line) {
  llvm::StringRef comment = commentOf(line);
  comment = comment.substr(comment.find(marker));
  llvm::StringRef rest = comment.substr(marker.size()).split("*/").first.ltrim();
  if (!rest.consume_front("ignore "))
    return std::nullopt;
  auto [rules, reason] = rest.split(':');
  auto namesRule = [&](llvm::StringRef glob) { return matchesGlob(glob.trim().str(), rule); };
  if (llvm::none_of(llvm::split(rules, ','), namesRule))
    return std::nullopt;
  auto column = static_cast<unsigned>(comment.data() - line.data() + 1);
  return Suppression{{file, number, column, line.str()}, reason.trim().str()};
}

} // namespace

std::optional<Suppression> findSuppression(llvm::StringRef rule, const SourcePoint &point,
                                           Sources &sources) {
  for (unsigned number = point.line; number > 0; --number) {
    llvm::StringRef line = sources.line(point.file, number);
    if (number != point.line && !isCommentLine(line))
      break;
    if (std::optional<Suppression> found = suppressionOn(rule, point.file, number, line))
      return found;
  }
  return std::nullopt;
}

std::vector<std::string> applySuppressions(Report &report, Sources &sources) {
  std::vector<std::string> warnings;
  for (ReportedRule &rule : report.rules)
    for (ReportedFinding &finding : rule.findings) {
      std::optional<Suppression> found = findSuppression(rule.result.name, finding.point, sources);
      if (found && found->reason.empty()) {
        warnings.push_back(renderDiagnostic(found->place, "warning",
                                            "this comment suppresses nothing without a reason: "
                                            "write 'caretaker: ignore RULE: reason'"));
      } else if (found) {
        finding.excuse = Excuse::Comment;
        finding.justification = found->reason;
      }
    }
  return warnings;
}

} // namespace caretaker
