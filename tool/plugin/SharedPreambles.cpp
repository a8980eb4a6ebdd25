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
  std::unique_ptr<llvm::MemoryBuffer> text;
  std::vector<PreamblePiece> pieces;
};

class PreambleSharer : public clang::PPCallbacks {
public:
  PreambleSharer(clang::Preprocessor &preprocessor, llvm::ArrayRef<std::string> paths,
                 std::function<void(size_t)> onChosen)
      : preprocessor(preprocessor), sources(preprocessor.getSourceManager()), paths(paths),
        onChosen(std::move(onChosen)) {
    // Past the compiler's file manager, where each file would count as read by all the others.
    for (auto [index, path] : llvm::enumerate(paths))
      if (auto text = llvm::MemoryBuffer::getFile(path)) {
        std::vector<PreamblePiece> pieces =
            preambleOf((*text)->getBuffer(), preprocessor.getLangOpts());
        allFiles.push_back({index, std::move(*text), std::move(pieces)});
      }
    llvm::sort(allFiles, [](const SharingFile &left, const SharingFile &right) {
      return std::ranges::lexicographical_compare(left.pieces, right.pieces, {},
                                                  &PreamblePiece::text, &PreamblePiece::text);
    });
    files = allFiles;
    // Only if the main file has an entry does `-include` look in the current folder.
    sources.setMainFileID(addBuffer(paths.front(), ""));
  }

  void FileChanged(clang::SourceLocation, FileChangeReason reason,
                   clang::SrcMgr::CharacteristicKind, clang::FileID left) override {
    if (reason != ExitFile || left.isInvalid() ||
        left != (piecesRead ? piece : preprocessor.getPredefinesFileID()))
      return;
    if (!keepOneGroup()) {
      if (isFork)
        leaveFilesOut();
    } else if (files.size() > 1) {
      enterPiece();
    } else {
      enterFile();
    }
  }

  void MacroExpands(const clang::Token &name, const clang::MacroDefinition &definition,
                    clang::SourceRange, const clang::MacroArgs *) override {
    if (piece.isInvalid() || !definition.getMacroInfo()->isBuiltinMacro())
      return;
    llvm::StringRef word = name.getIdentifierInfo()->getName();
    bool tellsPlace =
        llvm::is_contained({"__LINE__", "__FILE__", "__FILE_NAME__", "__TIMESTAMP__"}, word);
    if (word == "__BASE_FILE__" ||
        (tellsPlace && sources.getFileID(sources.getExpansionLoc(name.getLocation())) == piece))
      leaveFilesOut();
  }

private:
  /// Empty if it has no more.
  llvm::StringRef nextPieceOf(const SharingFile &file) const {
    return piecesRead < file.pieces.size() ? llvm::StringRef(file.pieces[piecesRead].text) : "";
  }

  /// Whether this process goes on, with one file or with several that have the same next piece.
  /// The first process never does, and a later one only with its last group.
  bool keepOneGroup() {
    bool hasReadEnough = sources.getNextLocalOffset() >= bytesWorthFork;
    while (!files.empty() && !preprocessor.getDiagnostics().hasErrorOccurred()) {
      llvm::StringRef next = nextPieceOf(files.front());
      size_t count = 1;
      while (!next.empty() && count < files.size() && nextPieceOf(files[count]) == next)
        ++count;
      bool isLast = isFork && count == files.size();
      if ((hasReadEnough || count >= filesWorthFork) && (isLast || forkAndAwait())) {
        isFork = true;
        files = files.take_front(count);
        return true;
      }
      files = files.drop_front(count);
    }
    return false;
  }

  /// It lies beside that file, which is where its `#include "..."` must look.
  clang::FileID addBuffer(llvm::StringRef file, llvm::StringRef text) {
    clang::FileEntryRef entry = preprocessor.getFileManager().getVirtualFileRef(
        fmt::format("{} (piece {})", file.str(), piecesRead), static_cast<off_t>(text.size()),
        /*ModificationTime=*/0);
    sources.overrideFileContents(entry, llvm::MemoryBuffer::getMemBufferCopy(text, builtIn));
    preprocessor.markIncluded(entry);
    return sources.createFileID(entry, {}, clang::SrcMgr::C_User);
  }

  void enterPiece() {
    llvm::StringRef text = nextPieceOf(files.front());
    ++piecesRead;
    piece = addBuffer(paths[files.front().index], text);
    if (piece.isInvalid() || preprocessor.EnterSourceFile(piece, nullptr, {}))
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
    if (!text || text->getBuffer() != file.text->getBuffer())
      leaveFilesOut();
    sources.setMainFileID(main);

    // The preprocessor has no way to exchange its outermost lexer, which has read nothing yet.
    auto *lexer = static_cast<clang::Lexer *>(preprocessor.getCurrentLexer());
    std::destroy_at(lexer);
    std::construct_at(lexer, main, *text, preprocessor);
    if (piecesRead > 0)
      lexer->seek(file.pieces[piecesRead - 1].end, /*IsAtStartOfLine=*/true);
    piece = {};
    onChosen(file.index);
  }

  clang::Preprocessor &preprocessor;
  clang::SourceManager &sources;
  llvm::ArrayRef<std::string> paths;
  std::function<void(size_t)> onChosen;
  /// Ordered by their pieces.
  std::vector<SharingFile> allFiles;
  /// Those that are left to this process. Their first `piecesRead` pieces are the same.
  llvm::ArrayRef<SharingFile> files;
  size_t piecesRead = 0;
  bool isFork = false;
  /// The one that is being read.
  clang::FileID piece;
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
