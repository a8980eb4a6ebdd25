#include "report/Html.h"
#include "report/Json.h"
#include "report/Sarif.h"
#include "report/Text.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SourceText source("report.json", decodeText(std::string(data, data + size)));
  std::optional<Report> report = llvm::expectedToStdOptional(parseJsonReport(source));
  // Rendering reads the files that a report names, so leave out those beyond the working folder.
  if (!report || source.text().find_first_of("/\\") != llvm::StringRef::npos)
    return 0;
  Sources sources;
  renderText(*report, sources, {true, true});
  renderSarif(*report, sources);
  renderHtml(*report, sources);
  llvm::cantFail(parseJsonReport({"report.json", renderJson(*report)}));
  llvm::consumeError(mergeShards({{"report.json", *report}}).takeError());
  return 0;
}
