#pragma once

#include <clang/Frontend/FrontendOptions.h>
#include <clang/Lex/PPCallbacks.h>

namespace caretaker {

/// What a compiler that shares preambles starts on.
clang::FrontendInputFile emptyMainFile();

/// Lets files of one folder that start with the same directives share the work of reading them.
///
/// The preprocessor is fed the pieces that the files have in common, and the process forks where
/// they differ. Each fork goes on with one file as the main one, in the state that compiling it
/// alone would have reached, and calls `onChosen` with its index. The first process waits for them,
/// and then reads only the empty file. Files that share too little are left out, as are those whose
/// state could differ.
std::unique_ptr<clang::PPCallbacks> sharePreambles(clang::Preprocessor &preprocessor,
                                                   llvm::ArrayRef<std::string> paths,
                                                   std::function<void(size_t)> onChosen);

} // namespace caretaker
