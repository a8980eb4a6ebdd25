#include "SharedPreambles.h"

#include "Preamble.h"
#include "support/Format.h"
#include "support/Process.h"

#include <clang/Lex/Lexer.h>
#include <clang/Lex/Preprocessor.h>

namespace caretaker {
namespace {

/// Clang can order two places in unrelated buffers only if one of the buffers has this name.
constexpr llvm::StringLiteral builtIn = "<built-in>";

/// A fork costs about as much as reading so many bytes of headers.
constexpr unsigned bytesWorthFork = 250'000;
/// So many files that go on alike are likely to share that much.
constexpr size_t filesWorthFork = 4;

[[noreturn]] void leaveFilesOut() { std::_Exit(EXIT_SUCCESS); }

struct SharingFile {
  size_t index = 0;
  std::vector<PreamblePiece> pieces;
};
/// Ordered by their pieces.
using SharingFiles = llvm::ArrayRef<SharingFile>;

size_t commonLength(llvm::ArrayRef<PreamblePiece> left, llvm::ArrayRef<PreamblePiece> right) {
  return std::ranges::mismatch(left, right, {}, &PreamblePiece::text, &PreamblePiece::text).in1 -
         left.begin();
}

/// Parts the files by their piece of that number. The largest group comes last.
std::vector<SharingFiles> groupsOf(SharingFiles files, size_t number) {
  std::vector<SharingFiles> groups;
  while (!files.empty()) {
    size_t count = 1;
    while (count < files.size() && commonLength(files[0].pieces, files[count].pieces) > number)
      ++count;
    groups.push_back(files.take_front(count));
    files = files.drop_front(count);
  }
  llvm::sort(groups,
             [](SharingFiles left, SharingFiles right) { return left.size() < right.size(); });
  return groups;
}

class PreambleSharer : public clang::PPCallbacks {
public:
  PreambleSharer(clang::Preprocessor &preprocessor, llvm::ArrayRef<std::string> paths,
                 std::function<void(size_t)> onChosen)
      : preprocessor(preprocessor), sources(preprocessor.getSourceManager()), paths(paths),
        onChosen(std::move(onChosen)) {
    // Past the compiler's file manager, where each file would count as read by all the others.
    for (auto [index, path] : llvm::enumerate(paths))
      if (auto text = llvm::MemoryBuffer::getFile(path))
        allFiles.push_back({index, preambleOf((*text)->getBuffer(), preprocessor.getLangOpts())});
    llvm::sort(allFiles, [](const SharingFile &left, const SharingFile &right) {
      return std::ranges::lexicographical_compare(left.pieces, right.pieces, {},
                                                  &PreamblePiece::text, &PreamblePiece::text);
    });
    files = allFiles;
    // Only if the main file has an entry does `-include` look in the current folder.
    sources.setMainFileID(addBuffer(""));
  }

  void FileChanged(clang::SourceLocation, FileChangeReason reason,
                   clang::SrcMgr::CharacteristicKind, clang::FileID left) override {
    if (reason != ExitFile || left.isInvalid() ||
        (left != shared && left != preprocessor.getPredefinesFileID()))
      return;
    if (!keepOneGroup()) {
      if (isFork)
        leaveFilesOut();
    } else if (files.size() > 1) {
      enterCommonPieces();
    } else {
      enterFile();
    }
  }

  void MacroExpands(const clang::Token &name, const clang::MacroDefinition &definition,
                    clang::SourceRange, const clang::MacroArgs *) override {
    if (shared.isInvalid() || !definition.getMacroInfo()->isBuiltinMacro())
      return;
    llvm::StringRef word = name.getIdentifierInfo()->getName();
    bool tellsPlace =
        llvm::is_contained({"__LINE__", "__FILE__", "__FILE_NAME__", "__TIMESTAMP__"}, word);
    if (word == "__BASE_FILE__" ||
        (tellsPlace && sources.getFileID(sources.getExpansionLoc(name.getLocation())) == shared))
      leaveFilesOut();
  }

private:
  /// Whether this process goes on, with one file or with several that have the same next piece. The
  /// first process never does. A fork takes its largest group itself, so few are waiting at a time.
  bool keepOneGroup() {
    if (preprocessor.getDiagnostics().hasErrorOccurred())
      return false;
    bool hasReadEnough = sources.getNextLocalOffset() >= bytesWorthFork;
    std::vector<SharingFiles> groups = groupsOf(files, piecesRead);
    for (const SharingFiles &group : groups)
      if ((hasReadEnough || group.size() >= filesWorthFork) &&
          ((isFork && &group == &groups.back()) || forkAndAwait())) {
        isFork = true;
        files = group;
        return true;
      }
    return false;
  }

  /// It lies beside the files, which is where its `#include "..."` must look.
  clang::FileID addBuffer(llvm::StringRef text) {
    clang::FileEntryRef entry = preprocessor.getFileManager().getVirtualFileRef(
        fmt::format("{} (up to piece {})", paths.front(), piecesRead),
        static_cast<off_t>(text.size()), /*ModificationTime=*/0);
    sources.overrideFileContents(entry, llvm::MemoryBuffer::getMemBufferCopy(text, builtIn));
    preprocessor.markIncluded(entry);
    return sources.createFileID(entry, {}, clang::SrcMgr::C_User);
  }

  void enterCommonPieces() {
    llvm::ArrayRef<PreamblePiece> pieces = files.front().pieces;
    std::string text;
    for (size_t end = commonLength(pieces, files.back().pieces); piecesRead < end; ++piecesRead)
      text += pieces[piecesRead].text;
    shared = addBuffer(text);
    if (shared.isInvalid() || preprocessor.EnterSourceFile(shared, nullptr, {}))
      leaveFilesOut();
  }

  void enterFile() {
    const SharingFile &file = files.front();
    clang::OptionalFileEntryRef entry =
        preprocessor.getFileManager().getOptionalFileRef(paths[file.index], /*OpenFile=*/true);
    // A file that its own preamble includes would have been known as the main one by then.
    if (!entry || !preprocessor.markIncluded(*entry))
      leaveFilesOut();
    clang::FileID main = sources.createFileID(*entry, {}, clang::SrcMgr::C_User);
    std::optional<llvm::MemoryBufferRef> text = sources.getBufferOrNone(main);
    if (!text)
      leaveFilesOut();
    // It may have been saved since it was first read.
    std::vector<PreamblePiece> pieces = preambleOf(text->getBuffer(), preprocessor.getLangOpts());
    if (commonLength(pieces, file.pieces) < piecesRead)
      leaveFilesOut();
    sources.setMainFileID(main);

    // The preprocessor has no way to exchange its outermost lexer, which has read nothing yet.
    auto *lexer = static_cast<clang::Lexer *>(preprocessor.getCurrentLexer());
    std::destroy_at(lexer);
    std::construct_at(lexer, main, *text, preprocessor);
    if (piecesRead > 0)
      lexer->seek(pieces[piecesRead - 1].end, /*IsAtStartOfLine=*/true);
    shared = {};
    onChosen(file.index);
  }

  clang::Preprocessor &preprocessor;
  clang::SourceManager &sources;
  llvm::ArrayRef<std::string> paths;
  std::function<void(size_t)> onChosen;
  std::vector<SharingFile> allFiles;
  /// Those that are left to this process. Their first `piecesRead` pieces are the same.
  SharingFiles files;
  size_t piecesRead = 0;
  bool isFork = false;
  /// The pieces that are being read.
  clang::FileID shared;
};

} // namespace

clang::FrontendInputFile emptyMainFile() {
  return {llvm::MemoryBufferRef("", builtIn), clang::Language::C};
}

std::unique_ptr<clang::PPCallbacks> sharePreambles(clang::Preprocessor &preprocessor,
                                                   llvm::ArrayRef<std::string> paths,
                                                   std::function<void(size_t)> onChosen) {
  return std::make_unique<PreambleSharer>(preprocessor, paths, std::move(onChosen));
}

} // namespace caretaker
