#include "ReportOptions.h"
#include "commands/Commands.h"
#include "report/Json.h"

namespace caretaker {
namespace {

struct MergeOptions {
  std::vector<std::string> files;
  ReportOptions report;
};

llvm::Expected<ExitStatus> merge(MergeOptions &options) {
  std::vector<std::pair<std::string, Report>> parts;
  for (const std::string &file : options.files) {
    CARETAKER_TAKE(SourceText source, SourceText::read(file));
    CARETAKER_TAKE(Report part, parseJsonReport(source));
    parts.emplace_back(source.name(), std::move(part));
  }
  CARETAKER_TAKE(Report whole, mergeShards(std::move(parts)));
  return options.report.emit(std::move(whole));
}

} // namespace

void addMergeCommand(Command &program) {
  auto options = std::make_shared<MergeOptions>();
  Command command = program.subcommand(
      "merge", "Join the JSON reports of shards, or convert one to another format");
  command.option("reports", options->files, "Reports written by 'check --format json'");
  options->report.declareOutput(command);
  command.examples("  caretaker merge shard1.json shard2.json --baseline baseline.json\n"
                   "  caretaker merge report.json --format html -o report.html");
  command.onRun([options] { return merge(*options); });
}

} // namespace caretaker
