#include "Serve.h"

#include "support/Files.h"
#include "support/Process.h"
#include "support/Server.h"

#include <clang/Frontend/FrontendActions.h>
#include <clang/Tooling/Tooling.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace caretaker {
namespace {

/// Set while a request is answered.
std::optional<std::string> servedModel;

/// The next file will need the same memory, and would have to fault it in again.
void keepFreedMemory() {
#ifdef __GLIBC__
  constexpr int largestKept = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largestKept);
  mallopt(M_TRIM_THRESHOLD, 8 * largestKept);
#endif
}

std::string compile(std::vector<std::string> request) {
  if (llvm::sys::fs::set_current_path(request.front()))
    return "";
  request.erase(request.begin());
  auto files = llvm::makeIntrusiveRefCnt<clang::FileManager>(clang::FileSystemOptions());
  // Clang runs this plugin before any action, so it is the plugin that makes the model.
  clang::tooling::ToolInvocation invocation(
      std::move(request), std::make_unique<clang::SyntaxOnlyAction>(), files.get());
  clang::DiagnosticConsumer diagnostics;
  invocation.setDiagnosticConsumer(&diagnostics);
  std::string &model = servedModel.emplace();
  return invocation.run() && diagnostics.getNumErrors() == 0 ? std::move(model) : "";
}

} // namespace

void serveModels() {
  endWithParent();
  keepFreedMemory();
  serveRequests(compile);
  std::_Exit(EXIT_SUCCESS);
}

llvm::Error printModel(std::string bytes) {
  if (!servedModel)
    return writeFile("-", bytes);
  *servedModel = std::move(bytes);
  return llvm::Error::success();
}

} // namespace caretaker
