#pragma once

#include "spec/syntax/Syntax.h"
#include "support/SourceText.h"

#include <llvm/ADT/StringMap.h>

#include <deque>
#include <map>

namespace caretaker {

struct SpecFile {
  SourceText source;
  /// The file's name without folder and ending, which qualifies its definitions.
  std::string stem;
  bool isShipped = false;
  /// False for text that came from memory, which may name no other file.
  bool isOnDisk = false;
  /// Whether the user asked for it, rather than a shipped pack.
  bool isRequested = false;
  FileSyntax syntax;
  std::vector<const SpecFile *> imports;
  llvm::StringMap<const DefinitionSyntax *> definitions;
  std::vector<uint32_t> lineStarts;
};

/// Spec files and all that they import, each read once.
class SpecFiles {
public:
  /// Adds a file or, failing that, the shipped pack of that name.
  llvm::Error add(llvm::StringRef source);
  llvm::Error add(SourceText source);

  /// Each after those that it imports.
  llvm::ArrayRef<const SpecFile *> inOrder() const { return ordered; }

  /// The file that a token of a syntax tree comes from.
  const SpecFile &fileOf(llvm::StringRef token) const;
  Place placeOf(llvm::StringRef token) const;
  /// The path of a file that a spec names, beside that spec.
  llvm::Expected<std::string> pathBeside(const NameSyntax &name) const;

  /// The definitions that a name may mean: that of its own file, else those that no nearer import
  /// hides, else those of the other files given.
  std::vector<const DefinitionSyntax *> lookUp(const NameSyntax &name) const;

private:
  llvm::Expected<SpecFile *> addFile(const std::string &path, unsigned depth);
  llvm::Expected<SpecFile *> addPack(llvm::StringRef name, unsigned depth);
  llvm::Expected<SpecFile *> addImport(const NameSyntax &name, unsigned depth);
  llvm::Expected<SpecFile *> parse(SpecFile file, const std::string &identity, unsigned depth);
  llvm::Error indexDefinitions(SpecFile &file) const;

  std::deque<SpecFile> files;
  std::vector<const SpecFile *> ordered;
  std::vector<const SpecFile *> roots;
  llvm::StringMap<SpecFile *> byIdentity;
  std::map<const char *, const SpecFile *> byText;
};

} // namespace caretaker
