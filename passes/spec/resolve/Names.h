#pragma once

#include "spec/resolve/SpecFiles.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallPtrSet.h>

namespace caretaker {

/// Finds what names mean. It keeps the first error of resolving a spec; after that, whatever is
/// resolved means nothing, and every `Descent` is refused.
class Names {
public:
  explicit Names(const SpecFiles &files);

  const SpecFiles &files() const { return specFiles; }

  /// The definition that a name means; fails if there is not exactly one.
  const DefinitionSyntax *find(const NameSyntax &name);
  /// The definition itself, then each `extend` of it.
  std::vector<const DefinitionSyntax *> partsOf(const DefinitionSyntax &definition) const;
  /// A name or glob itself, or the members of a set.
  std::vector<NameSyntax> functionsOf(const NameSyntax &name);
  /// Fails unless `count` arguments suit the definition.
  bool checkArity(const DefinitionSyntax &definition, llvm::StringRef token, size_t count);

  void fail(llvm::StringRef token, std::string cause);
  void fail(llvm::Error error);
  bool failed() const { return failure.has_value(); }
  llvm::Error takeError();
  void warn(llvm::StringRef token, llvm::StringRef cause);
  std::vector<std::string> takeWarnings() { return std::move(warnings); }

  /// Counts the parts that definitions expand to, and returns whether there is room for more.
  bool grow(llvm::StringRef token, size_t parts = 1);

  /// One level of recursion, perhaps into a definition. False if it must not be made.
  class Descent {
  public:
    Descent(Names &names, llvm::StringRef token, const DefinitionSyntax *into = nullptr);
    Descent(const Descent &) = delete;
    ~Descent();
    explicit operator bool() const { return !names.failed(); }

  private:
    Names &names;
    const DefinitionSyntax *into;
  };

private:
  void failUnknown(const NameSyntax &name);

  const SpecFiles &specFiles;
  llvm::DenseMap<const DefinitionSyntax *, std::vector<const DefinitionSyntax *>> extensions;
  llvm::SmallPtrSet<const DefinitionSyntax *, 8> open;
  unsigned depth = 0;
  size_t size = 0;
  std::optional<std::pair<Place, std::string>> failure;
  std::vector<std::string> warnings;
};

} // namespace caretaker
