#pragma once

#include "report/Report.h"
#include "report/Sources.h"

namespace caretaker {

/// A comment `caretaker: ignore RULE, RULE: reason`. It counts only if it gives a reason.
struct Suppression {
  Place place;
  std::string reason;
};

/// The comment that names the rule, on the point's line or in the comment lines right above it.
std::optional<Suppression> findSuppression(llvm::StringRef rule, const SourcePoint &point,
                                           Sources &sources);

/// Excuses the findings that comments suppress. Returns a rendered warning for each such comment
/// that lacks its reason.
std::vector<std::string> applySuppressions(Report &report, Sources &sources);

} // namespace caretaker
