#pragma once

#include "extract/Extraction.h"
#include "model/Dependency.h"

#include <llvm/ADT/SetVector.h>

namespace clang {
class CompilerInstance;
class Decl;
class CodeGenerator;
} // namespace clang

namespace caretaker {

/// What a code generator is told while a file is parsed.
struct ParsedFile {
  std::vector<clang::Decl *> topLevel;
  std::vector<clang::Decl *> tentative;
};

/// Models a parsed C file. It generates IR of its own, with fixed options, so the model does not
/// depend on `-O`, `-g` or sanitizers, and the compiler's own output does not depend on caretaker.
/// None if the file has errors that only code generation finds; they are reported only if
/// `isLastStep` says that the compiler will generate none itself.
std::optional<Extraction> extract(clang::CompilerInstance &compiler, const ParsedFile &file,
                                  bool isLastStep);

/// A name may be in both lists.
struct FunctionNames {
  llvm::SetVector<llvm::StringRef> withBody;
  llvm::SetVector<llvm::StringRef> bodyless;
};

/// At least the functions that the file's model would have, at a small part of its cost.
FunctionNames possibleFunctions(clang::CompilerInstance &compiler);

/// The declarations behind the symbols that the generator's module has.
Declarations findDeclarations(clang::CompilerInstance &compiler, clang::CodeGenerator &generator);

/// From now on, adds to `absent` each path that the compiler looks for in vain.
void watchAbsentFiles(clang::CompilerInstance &compiler, std::vector<Dependency> &absent);
std::vector<Dependency> filesRead(clang::CompilerInstance &compiler);

} // namespace caretaker
