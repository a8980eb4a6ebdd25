#include "extract/clang/Extractor.h"

#include "extract/clang/LineDirectives.h"
#include "model/Bytes.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Decl.h>
#include <clang/AST/DeclGroup.h>
#include <clang/Basic/FileSystemStatCache.h>
#include <clang/CodeGen/ModuleBuilder.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Lex/HeaderSearchOptions.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/BuryPointer.h>
#include <llvm/Support/SaveAndRestore.h>

namespace caretaker {
namespace {

clang::CodeGenOptions fixedOptions() {
  clang::CodeGenOptions options;
  // At level 0 Clang leaves out the bodies of C99 `inline` functions. No pass runs either way.
  options.OptimizationLevel = 1;
  options.DisableLifetimeMarkers = true;
  options.RelaxedAliasing = true;
  options.NoCommon = false;
  options.MergeAllConstants = false;
  options.RegisterGlobalDtorsWithAtExit = false;
  options.setDebugInfo(llvm::codegenoptions::LocTrackingOnly);
  options.DebugColumnInfo = true;
  options.DebugCompilationDir = ".";
  return options;
}

/// Turns off what would hide a call of the source or add calls that it does not have.
clang::LangOptions plainOptions(clang::LangOptions options) {
  options.NoBuiltin = true;
  options.Exceptions = false;
  options.Sanitize.clear();
  options.setTrivialAutoVarInit(clang::LangOptions::TrivialAutoVarInitKind::Uninitialized);
  return options;
}

/// Sorted, so that neither the paths nor the order of reading matter.
uint64_t digestOf(clang::CompilerInstance &compiler) {
  const clang::SourceManager &sources = compiler.getSourceManager();
  std::vector<uint64_t> parts;
  llvm::DenseSet<const void *> seen;
  for (unsigned index = 0; index < sources.local_sloc_entry_size(); ++index) {
    const clang::SrcMgr::SLocEntry &entry = sources.getLocalSLocEntry(index);
    if (!entry.isFile() || clang::SrcMgr::isSystem(entry.getFile().getFileCharacteristic()))
      continue;
    const clang::SrcMgr::ContentCache &content = entry.getFile().getContentCache();
    if (content.OrigEntry && !content.BufferOverridden && seen.insert(&content).second)
      parts.push_back(contentHash(content.getBufferDataIfLoaded().value_or("")));
  }
  clang::Preprocessor &preprocessor = compiler.getPreprocessor();
  for (const auto &[definition, isUndefined] : compiler.getPreprocessorOpts().Macros) {
    llvm::StringRef name =
        llvm::StringRef(definition).take_until([](char c) { return c == '=' || c == '('; });
    // Reserved names select among the system's declarations, which have the same source names.
    const clang::MacroInfo *macro = preprocessor.getMacroInfo(preprocessor.getIdentifierInfo(name));
    if (!isUndefined && !name.starts_with("_") && (!macro || macro->isUsed()))
      parts.push_back(contentHash(definition));
  }
  llvm::sort(parts);
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  ByteWriter writer;
  for (uint64_t part : parts)
    writer.number(part);
  return contentHash(writer.bytes);
}

/// For preprocessed input, the file that its first line marker names.
std::string mainFileOf(clang::CompilerInstance &compiler) {
  const clang::SourceManager &sources = compiler.getSourceManager();
  clang::FileID main = sources.getMainFileID();
  size_t offset = 0;
  if (llvm::StringRef text = sources.getBufferData(main);
      compiler.getFrontendOpts().Inputs.front().isPreprocessed() && text.starts_with("# "))
    offset = text.find('\n') + 1;
  return sources.getPresumedLoc(sources.getLocForStartOfFile(main).getLocWithOffset(offset))
      .getFilename();
}

/// Honours -ffile-prefix-map and its kin, so that reproducible builds stay so.
void setPaths(UnitModel &unit, clang::CompilerInstance &compiler) {
  unit.program.units.front().path = mainFileOf(compiler);
  const clang::CodeGenOptions &options = compiler.getCodeGenOpts();
  llvm::ErrorOr<std::string> directory =
      compiler.getFileManager().getVirtualFileSystem().getCurrentWorkingDirectory();
  unit.directory =
      options.DebugCompilationDir.empty() && directory ? *directory : options.DebugCompilationDir;
  auto remap = [&](std::string &path) {
    llvm::SmallString<256> mapped(path);
    for (const auto &[from, to] : llvm::reverse(options.DebugPrefixMap))
      if (llvm::sys::path::replace_path_prefix(mapped, from, to))
        break;
    path = mapped.str();
  };
  remap(unit.directory);
  remap(unit.program.units.front().path);
  llvm::for_each(unit.program.files, remap);
}

class AbsentFileWatcher : public clang::FileSystemStatCache {
public:
  explicit AbsentFileWatcher(std::vector<Dependency> &absent) : absent(absent) {}

protected:
  std::error_code getStat(llvm::StringRef path, llvm::vfs::Status &status, bool isFile,
                          std::unique_ptr<llvm::vfs::File> *file,
                          llvm::vfs::FileSystem &files) override {
    std::error_code failure = get(path, status, isFile, file, nullptr, files);
    if (failure == std::errc::no_such_file_or_directory)
      absent.push_back({path.str()});
    return failure;
  }

private:
  std::vector<Dependency> &absent;
};

} // namespace

std::optional<Extraction> extract(clang::CompilerInstance &compiler, const ParsedFile &file,
                                  bool isLastStep) {
  clang::DiagnosticsEngine &diagnostics = compiler.getDiagnostics();
  bool wasSilent = diagnostics.getSuppressAllDiagnostics();
  diagnostics.setSuppressAllDiagnostics(wasSilent || !isLastStep);
  llvm::SaveAndRestore language(compiler.getLangOpts(), plainOptions(compiler.getLangOpts()));

  auto context = std::make_unique<llvm::LLVMContext>();
  context->setDiscardValueNames(true);
  clang::CodeGenOptions options = fixedOptions();
  std::unique_ptr<clang::CodeGenerator> generator(clang::CreateLLVMCodeGen(
      diagnostics, "model", &compiler.getFileManager().getVirtualFileSystem(),
      compiler.getHeaderSearchOpts(), compiler.getPreprocessorOpts(), options, *context));
  HiddenLineDirectives directives(compiler.getSourceManager());
  generator->Initialize(compiler.getASTContext());
  // By index: generating code can read more declarations from a precompiled header.
  for (size_t index = 0; index < file.topLevel.size(); ++index)
    generator->HandleTopLevelDecl(clang::DeclGroupRef(file.topLevel[index]));
  for (clang::Decl *variable : file.tentative)
    generator->CompleteTentativeDefinition(llvm::cast<clang::VarDecl>(variable));
  generator->HandleTranslationUnit(compiler.getASTContext());
  LineMapping shownLine = directives.restore();

  std::optional<Extraction> extraction;
  if (llvm::Module *module = generator->GetModule()) {
    Declarations declarations = findDeclarations(compiler, *generator);
    declarations.shownLine = std::move(shownLine);
    extraction = translateModule(*module, declarations);
    extraction->unit.program.units.front().digest = digestOf(compiler);
    setPaths(extraction->unit, compiler);
    // The model's memory is little-endian.
    if (module->getDataLayout().isBigEndian())
      extraction->unit.program.missingFiles.push_back(extraction->unit.path());
  }
  diagnostics.setSuppressAllDiagnostics(wasSilent);
  // Freeing the IR takes a tenth of the time, and is wasted on a process that is about to end.
  if (isLastStep && compiler.getFrontendOpts().DisableFree) {
    llvm::BuryPointer(std::move(generator));
    llvm::BuryPointer(std::move(context));
  }
  return extraction;
}

void watchAbsentFiles(clang::CompilerInstance &compiler, std::vector<Dependency> &absent) {
  for (const clang::HeaderSearchOptions::Entry &entry : compiler.getHeaderSearchOpts().UserEntries)
    if (!compiler.getFileManager().getVirtualFileSystem().exists(entry.Path))
      absent.push_back({entry.Path});
  compiler.getFileManager().setStatCache(std::make_unique<AbsentFileWatcher>(absent));
}

std::vector<Dependency> filesRead(clang::CompilerInstance &compiler) {
  std::vector<Dependency> files;
  llvm::SmallVector<clang::OptionalFileEntryRef> entries;
  compiler.getFileManager().GetUniqueIDMapping(entries);
  clang::SourceManager &sources = compiler.getSourceManager();
  for (clang::OptionalFileEntryRef entry : entries)
    if (entry && !sources.isFileOverridden(*entry))
      if (std::optional<llvm::MemoryBufferRef> text = sources.getMemoryBufferForFileOrNone(*entry))
        files.push_back({entry->getName().str(), true, contentHash(text->getBuffer())});
  return files;
}

} // namespace caretaker
