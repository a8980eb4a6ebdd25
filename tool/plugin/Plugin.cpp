#include "CheckFile.h"
#include "PipelineHook.h"
#include "Serve.h"
#include "Task.h"
#include "extract/clang/Extractor.h"
#include "model/Serialize.h"
#include "support/Process.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/Decl.h>
#include <clang/AST/DeclGroup.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

namespace caretaker {
namespace {

using Severity = Message::Severity;

/// Invalid unless the compiler has read that file.
clang::SourceLocation locationOf(clang::CompilerInstance &compiler, const Place &place) {
  clang::OptionalFileEntryRef file;
  if (place.line > 0 && compiler.hasSourceManager())
    file = compiler.getFileManager().getOptionalFileRef(place.file);
  if (!file || compiler.getSourceManager().translateFile(*file).isInvalid())
    return {};
  return compiler.getSourceManager().translateFileLineCol(*file, place.line,
                                                          std::max(place.column, 1U));
}

/// Clang applies neither -w nor -Werror to a plugin's own diagnostics.
void report(clang::CompilerInstance &compiler, llvm::ArrayRef<Message> messages) {
  using Level = clang::DiagnosticsEngine::Level;
  clang::DiagnosticsEngine &engine = compiler.getDiagnostics();
  for (const Message &message : messages) {
    if (message.severity != Severity::Error && engine.getIgnoreAllWarnings())
      continue;
    Level warning = engine.getWarningsAsErrors() ? Level::Error : Level::Warning;
    const Level levels[] = {Level::Note, Level::Remark, warning, Level::Error};
    clang::SourceLocation location = locationOf(compiler, message.place);
    std::string prefix = location.isValid() ? "" : "caretaker: ";
    if (location.isInvalid() && !message.place.file.empty()) {
      prefix = message.place.file + ":";
      for (unsigned number : {message.place.line, message.place.column})
        if (number > 0)
          prefix += std::to_string(number) + ":";
      prefix += " ";
    }
    engine.Report(location,
                  engine.getCustomDiagID(levels[static_cast<int>(message.severity)], "%0"))
        << prefix + message.text;
  }
}

void report(clang::CompilerInstance &compiler, llvm::Error failure) {
  if (failure)
    report(compiler, messageOf(std::move(failure)));
}

bool generatesCode(const clang::CompilerInstance &compiler) {
  namespace actions = clang::frontend;
  return llvm::is_contained(
      {actions::EmitObj, actions::EmitAssembly, actions::EmitBC, actions::EmitLLVM},
      compiler.getFrontendOpts().ProgramAction);
}

/// What outlives the syntax tree, which Clang frees before it runs passes.
struct Session {
  Task task;
  std::vector<Dependency> dependencies;
  std::optional<Extraction> extraction;
};

class Consumer : public clang::ASTConsumer {
public:
  Consumer(clang::CompilerInstance &compiler, std::shared_ptr<Session> session)
      : compiler(compiler), session(std::move(session)) {}

  bool HandleTopLevelDecl(clang::DeclGroupRef group) override {
    llvm::append_range(file.topLevel, group);
    return true;
  }
  void CompleteTentativeDefinition(clang::VarDecl *variable) override {
    file.tentative.push_back(variable);
  }

  void HandleTranslationUnit(clang::ASTContext &) override {
    if (!compiler.getDiagnostics().hasErrorOccurred())
      report(compiler, work());
  }

private:
  llvm::Error work() {
    const Task &task = session->task;
    Spec spec;
    if (task.checks()) {
      CARETAKER_TAKE(spec, specFor(possibleFunctions(compiler), task));
    }
    // Most files call nothing that could break a rule, and a model is most of the plugin's cost.
    if (task.printsModel || task.changesCode() || !spec.rules.empty())
      session->extraction = extract(compiler, file, /*isLastStep=*/!generatesCode(compiler));
    if (!session->extraction)
      return llvm::Error::success();
    const UnitModel &unit = session->extraction->unit;
    if (task.printsModel) {
      llvm::append_range(session->dependencies, filesRead(compiler));
      CARETAKER_TRY(printModel(serialize(session->dependencies) + serialize(unit)));
    }
    if (!spec.rules.empty()) {
      CARETAKER_TAKE(std::vector<Message> messages, checkFile(unit, spec, task));
      report(compiler, messages);
    }
    return llvm::Error::success();
  }

  clang::CompilerInstance &compiler;
  std::shared_ptr<Session> session;
  ParsedFile file;
};

/// Calls are found by their places, which this gives them without making debug sections.
llvm::Error prepareWeaving(clang::CompilerInstance &compiler, const Task &task) {
  clang::CodeGenOptions &options = compiler.getCodeGenOpts();
  if (options.DisableLLVMPasses)
    return inputError("cannot weave with -save-temps or -disable-llvm-passes");
  if (options.getDebugInfo() == llvm::codegenoptions::NoDebugInfo)
    options.setDebugInfo(llvm::codegenoptions::LocTrackingOnly);
  options.DebugColumnInfo = true;
  CARETAKER_TAKE(std::vector<std::string> names, task.keptCalls());
  llvm::append_range(compiler.getLangOpts().NoBuiltinFuncs, names);
  return llvm::Error::success();
}

class Action : public clang::PluginASTAction {
protected:
  ActionType getActionType() override { return AddBeforeMainAction; }

  bool ParseArgs(const clang::CompilerInstance &, const std::vector<std::string> &words) override {
    arguments = words;
    return true;
  }

  std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance &compiler,
                                                        llvm::StringRef) override {
    llvm::Expected<std::unique_ptr<clang::ASTConsumer>> consumer = begin(compiler);
    if (!consumer)
      report(compiler, consumer.takeError());
    else if (*consumer)
      return std::move(*consumer);
    return std::make_unique<clang::ASTConsumer>();
  }

private:
  /// Null if there is nothing to do. A build may pass the plugin to its C++ and its headers too.
  llvm::Expected<std::unique_ptr<clang::ASTConsumer>> begin(clang::CompilerInstance &compiler) {
    auto session = std::make_shared<Session>();
    CARETAKER_TAKE(session->task, Task::parse(arguments));
    const Task &task = session->task;
    if (task.serves)
      serveModels();
    bool rewrites = task.changesCode() && generatesCode(compiler);
    if (compiler.getFrontendOpts().Inputs.front().getKind().getLanguage() != clang::Language::C ||
        compiler.getFrontendOpts().ProgramAction == clang::frontend::GeneratePCH ||
        (!rewrites && !task.printsModel && !task.checks()))
      return nullptr;

    if (task.printsModel) {
      endWithParent();
      watchAbsentFiles(compiler, session->dependencies);
    }
    if (rewrites && !task.controller.empty())
      CARETAKER_TRY(prepareWeaving(compiler, task));
    if (rewrites && compiler.getCodeGenOpts().DisableLLVMPasses)
      report(compiler,
             Message{Severity::Warning, Place(),
                     "with -save-temps or -disable-llvm-passes the object gets no model"});
    if (rewrites)
      compiler.getCodeGenOpts().PassBuilderCallbacks.push_back([session, &compiler](
                                                                   llvm::PassBuilder &builder) {
        runAtPipelineStart(builder, [session, &compiler](llvm::Module &module) {
          report(compiler, session->extraction ? session->task.rewrite(module, *session->extraction)
                                               : inputError("cannot make a model of this file"));
        });
      });
    return std::make_unique<Consumer>(compiler, session);
  }

  std::vector<std::string> arguments;
};

const clang::FrontendPluginRegistry::Add<Action> registration("caretaker",
                                                              "checks and enforces CARET rules");

} // namespace
} // namespace caretaker
