#include "Serve.h"

#include "SharedPreambles.h"
#include "support/Files.h"
#include "support/Format.h"
#include "support/Process.h"
#include "support/Server.h"

#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendActions.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Tooling/Tooling.h>

#include <unistd.h>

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

/// A fork copies the page tables of that memory too.
void releaseFreedMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// Answers for one file in this process, or for several in processes that end with their answers.
class ModelAction : public clang::SyntaxOnlyAction {
public:
  ModelAction(llvm::ArrayRef<std::string> files, Answer answer) : files(files), answer(answer) {}

protected:
  /// Clang runs this plugin before any action, so it is the plugin that makes the model.
  void ExecuteAction() override {
    clang::CompilerInstance &compiler = getCompilerInstance();
    clang::Preprocessor &preprocessor = compiler.getPreprocessor();
    pid_t server = getpid();
    std::optional<size_t> index;
    if (files.size() == 1)
      index = 0;
    else
      preprocessor.addPPCallbacks(sharePreambles(preprocessor, files, [&](size_t chosen) {
        index = chosen;
        compiler.getFrontendOpts().DisableFree = true;
      }));
    std::string &model = servedModel.emplace();
    SyntaxOnlyAction::ExecuteAction();
    if (index && !model.empty() && !compiler.getDiagnostics().hasErrorOccurred())
      answer(fmt::format("{} {}", *index, model));
    if (getpid() != server)
      std::_Exit(EXIT_SUCCESS);
  }

private:
  llvm::ArrayRef<std::string> files;
  Answer answer;
};

class ModelFactory : public clang::tooling::FrontendActionFactory {
public:
  ModelFactory(llvm::ArrayRef<std::string> files, Answer answer) : files(files), answer(answer) {}

  bool runInvocation(std::shared_ptr<clang::CompilerInvocation> invocation,
                     clang::FileManager *manager,
                     std::shared_ptr<clang::PCHContainerOperations> operations,
                     clang::DiagnosticConsumer *diagnostics) override {
    // Clang's tooling goes on after errors in the flags, and the compiler does not hear of them.
    if (diagnostics->getNumErrors() > 0)
      return false;
    if (files.size() > 1)
      invocation->getFrontendOpts().Inputs = {emptyMainFile()};
    return FrontendActionFactory::runInvocation(invocation, manager, operations, diagnostics);
  }

  std::unique_ptr<clang::FrontendAction> create() override {
    return std::make_unique<ModelAction>(files, answer);
  }

private:
  llvm::ArrayRef<std::string> files;
  Answer answer;
};

void compile(llvm::ArrayRef<std::string> files, std::vector<std::string> command, Answer answer) {
  command.push_back(files.front());
  auto manager = llvm::makeIntrusiveRefCnt<clang::FileManager>(clang::FileSystemOptions());
  ModelFactory factory(files, answer);
  clang::tooling::ToolInvocation invocation(std::move(command), &factory, manager.get(),
                                            std::make_shared<clang::PCHContainerOperations>());
  clang::DiagnosticConsumer diagnostics;
  invocation.setDiagnosticConsumer(&diagnostics);
  invocation.run();
}

void serve(llvm::ArrayRef<std::string> request, Answer answer) {
  if (llvm::sys::fs::set_current_path(request[0]))
    return;
  size_t count = std::stoul(request[1]);
  if (count > 1)
    releaseFreedMemory();
  compile(request.slice(2, count), request.drop_front(2 + count), answer);
}

} // namespace

void serveModels() {
  endWithParent();
  keepFreedMemory();
  serveRequests(serve);
  std::_Exit(EXIT_SUCCESS);
}

llvm::Error printModel(std::string bytes) {
  if (!servedModel)
    return writeFile("-", bytes);
  *servedModel = std::move(bytes);
  return llvm::Error::success();
}

} // namespace caretaker
