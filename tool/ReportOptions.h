#pragma once

#include "Command.h"
#include "report/Baseline.h"
#include "spec/Spec.h"

#include <map>

namespace caretaker {

/// The options that say how verdicts are shown, and which of them fail the command.
class ReportOptions {
public:
  /// The options of a command that checks: those of `declareOutput`, and --shard.
  void declare(Command &command);
  void declareOutput(Command &command);

  /// Call before checking: finds bad options early, and leaves only this shard's rules in the spec.
  llvm::Error prepare(Spec &spec);
  /// Writes the report, and returns the command's status.
  llvm::Expected<ExitStatus> emit(std::vector<RuleResult> results);
  llvm::Expected<ExitStatus> emit(Report report);

private:
  llvm::Error readBaseline();
  llvm::Error applyBaseline(Report &report, Sources &sources);
  std::string render(const Report &report, Sources &sources) const;

  std::string format = "text";
  std::string output = "-";
  std::string colour = "auto";
  std::string onUnknown = "fail";
  std::string baselinePath;
  std::string shardText = "1/1";
  bool updatesBaseline = false;
  bool explains = false;
  bool showsFullTraces = false;

  Shard shard;
  std::optional<Baseline> baseline;
  std::map<std::string, std::string> reasonOfRule;
};

} // namespace caretaker
