#pragma once

#include "spec/Spec.h"
#include "support/SourceText.h"

namespace caretaker {

/// Reads specs and their imports. Each of `sources` is a file or the name of a shipped pack; none
/// means the default rules. If `selected` has names or globs, only those rules are kept, even ones
/// that are otherwise off.
llvm::Expected<Spec> loadSpec(llvm::ArrayRef<std::string> sources,
                              llvm::ArrayRef<std::string> selected = {});

/// Reads a spec that is already in memory. It may import shipped packs but no files.
llvm::Expected<Spec> parseSpec(SourceText source);

/// A rendered warning for each user's rule none of whose functions is among `functions`, since a
/// misspelt name would make the rule hold.
std::vector<std::string> warnOfAbsentFunctions(const Spec &spec,
                                               llvm::ArrayRef<std::string> functions);

} // namespace caretaker
