#pragma once

#include "report/Report.h"
#include "report/Sources.h"
#include "support/SourceText.h"

#include <set>

namespace caretaker {

/// Names a finding without its line number, so that it survives edits elsewhere.
struct FindingKey {
  std::string rule;
  std::string file;
  std::string function;
  /// The source line without white space.
  std::string code;

  friend auto operator<=>(const FindingKey &, const FindingKey &) = default;
};

/// Findings that a project has accepted for now. Paths are relative to the baseline's own folder.
class Baseline {
public:
  /// An empty baseline that is to be stored at `path`.
  explicit Baseline(llvm::StringRef path);
  static llvm::Expected<Baseline> parse(const SourceText &source);

  /// Excuses one finding for each entry. Returns how many entries of fully decided rules are left.
  size_t excuse(Report &report, Sources &sources) const;
  /// Records the findings that no comment excuses. A rule's other entries go only if the report has
  /// fully decided that rule.
  void update(const Report &report, Sources &sources);
  std::string render() const;

private:
  std::string folder;
  std::multiset<FindingKey> entries;
};

/// Gives each finding that lacks one a fingerprint: a hash of its key, with paths from the working
/// folder, and of its rank among those with the same key.
void addFingerprints(Report &report, Sources &sources);

} // namespace caretaker
