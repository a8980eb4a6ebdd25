#pragma once

#include "verify/Verdict.h"

namespace caretaker {

/// Why a finding does not fail the check.
enum class Excuse : uint8_t { None, Baseline, Comment };

struct ReportedFinding : Finding {
  /// Stays the same when lines move.
  std::string fingerprint;
  Excuse excuse = Excuse::None;
  /// The reason that a suppression comment gives.
  std::string justification;
};

struct ReportedRule {
  /// Its findings have moved to `findings`.
  RuleResult result;
  /// Why breaking the rule is harmful.
  std::string because;
  std::vector<ReportedFinding> findings;

  /// The rule's message, or a sentence in its place.
  std::string headline() const;
  size_t countFindings(Excuse excuse) const;
  /// The verdict once excused findings are set aside. If the search for findings was cut short,
  /// there may be others, so it is Unknown.
  Verdict outcome() const;
};

/// Every `count`th rule, from the `index`th; `index` counts from 1.
struct Shard {
  unsigned index = 1;
  unsigned count = 1;

  /// Reads "I/N".
  static llvm::Expected<Shard> parse(llvm::StringRef text);
  bool contains(size_t rule) const { return rule % count == index - 1; }
};

/// All that the output formats show.
struct Report {
  std::vector<ReportedRule> rules;
  Shard shard;
};

Report makeReport(std::vector<RuleResult> results);

/// Joins the reports of all shards of one check, each with its file's name.
llvm::Expected<Report> mergeShards(std::vector<std::pair<std::string, Report>> parts);

llvm::StringRef nameOf(Verdict verdict);
llvm::StringRef nameOf(TraceStep::Kind kind);

} // namespace caretaker
