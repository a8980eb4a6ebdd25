#pragma once

#include "synthesize/Job.h"

namespace caretaker::synthesis {

/// A `may` line that the spec lacks.
struct Suggestion {
  Permission permission;
  std::string text;
};

/// The lines that might help against a loss, the likeliest first.
std::vector<Suggestion> candidateLines(const ProgramIndex &index, const Spec &spec,
                                       llvm::ArrayRef<const RuleWord *> words, const Loss &loss);

/// Returns the indices of as few of the candidates as it can find with which `wins` holds, or none.
/// The set is a smallest one if it has at most two members. `wins` may give up by returning
/// nothing.
std::vector<size_t>
fewestThatWin(size_t candidates,
              llvm::function_ref<std::optional<bool>(llvm::ArrayRef<size_t>)> wins);

} // namespace caretaker::synthesis
