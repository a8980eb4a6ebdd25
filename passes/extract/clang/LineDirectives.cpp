#include "extract/clang/LineDirectives.h"

namespace caretaker {

/// These builtins get their values only as code is generated.
static bool asksForPlaces(const clang::SourceManager &sources) {
  return std::any_of(sources.fileinfo_begin(), sources.fileinfo_end(), [](const auto &file) {
    llvm::StringRef text = file.second->getBufferDataIfLoaded().value_or("");
    return text.contains("__builtin_LINE") || text.contains("__builtin_FILE");
  });
}

HiddenLineDirectives::HiddenLineDirectives(clang::SourceManager &sources) : sources(sources) {
  if (!sources.hasLineTable())
    return;
  for (auto &[file, own] : sources.getLineTable())
    if (file == sources.getMainFileID() && !own.empty() && !asksForPlaces(sources)) {
      // Clang expects at least one.
      clang::LineEntry beyondEnd = own.back();
      beyondEnd.FileOffset = UINT_MAX;
      hidden = std::exchange(own, {beyondEnd});
      entries = &own;
    }
}

LineMapping HiddenLineDirectives::restore() {
  if (!entries)
    return nullptr;
  clang::FileID main = sources.getMainFileID();
  llvm::StringRef name = sources.getPresumedLoc(sources.getLocForStartOfFile(main)).getFilename();
  *std::exchange(entries, nullptr) = std::move(hidden);
  return [&sources = sources, main, name](SourceLine line) {
    if (line.file != name || line.number == 0)
      return line;
    clang::PresumedLoc at = sources.getPresumedLoc(sources.translateLineCol(main, line.number, 1));
    return SourceLine{at.getFilename(), at.getLine()};
  };
}

} // namespace caretaker
