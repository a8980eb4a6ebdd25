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

/// Whether the controller wins with these candidates. It may give up by returning nothing.
using Probe = llvm::function_ref<std::optional<bool>(llvm::ArrayRef<size_t>)>;

/// Returns the indices of as few candidates as it can find with which the controller wins, or none.
/// After all of them together have lost, `widen` may add more; it returns how many there are then.
/// The set is a smallest one unless a probe gives up or there are too many sets to try.
std::vector<size_t> fewestThatWin(size_t candidates, Probe wins,
                                  llvm::function_ref<size_t()> widen);

} // namespace caretaker::synthesis
