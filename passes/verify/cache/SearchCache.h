#pragma once

#include "verify/Prover.h"
#include "verify/cache/StableNames.h"

namespace caretaker {

/// Keeps the outcomes of one program's searches between runs, each for as long as all that its
/// search read stays the same. Thread-safe.
class SearchCache {
public:
  /// `context` stands for the spec, the budget, and which program of a build this is.
  SearchCache(std::string folder, uint64_t context, const Program &program);

  /// A proof is only a hint for making it again, so that nothing here can make a rule hold.
  std::optional<Outcome> find(const Question &question, bool isSpoilt) const;
  /// Calls `search` with a question like this one, and keeps what it returns if that is worth it.
  Outcome record(const Question &question, bool isSpoilt, const Budget &budget,
                 llvm::function_ref<Outcome(const Question &)> search) const;

private:
  std::string pathOf(const Question &question, bool isSpoilt) const;

  std::string folder;
  uint64_t context;
  ProgramNames names;
};

} // namespace caretaker
