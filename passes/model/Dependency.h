#pragma once

#include "model/Envelope.h"
#include "support/Hash.h"

#include <vector>

namespace caretaker {

/// A file that the compiler read, or looked for in vain. While all stay as they were, so does the
/// model.
struct Dependency {
  /// As the compiler spelled it.
  std::string path;
  bool exists = false;
  /// `contentHash` of the file, if it exists.
  uint64_t hash = 0;
};

constexpr Envelope dependencyEnvelope{"list of dependencies", "\177ctneeds", 1};

std::string serialize(const std::vector<Dependency> &dependencies);
/// Removes what `serialize` wrote from the front of `bytes`.
llvm::Expected<std::vector<Dependency>> takeDependencies(llvm::StringRef &bytes);

} // namespace caretaker
