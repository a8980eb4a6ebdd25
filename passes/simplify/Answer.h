#pragma once

#include "automata/Automaton.h"
#include "support/Budget.h"
#include "support/Diagnostic.h"

namespace caretaker {

/// The automaton that was asked for, or the reason why there is none.
struct Answer {
  std::optional<Automaton> automaton;
  /// Whole lines.
  std::string reason = {};
};

/// Runs `work` on one of `parts` equal parts of what is left of the budget. Gives nothing if it is
/// undecided, and passes other errors on.
template <class Work>
auto attempt(Budget &budget, uint64_t parts, Work work)
    -> llvm::Expected<std::optional<typename decltype(work(budget))::value_type>> {
  uint64_t share = budget.remaining() / parts;
  Budget part(share);
  auto result = work(part);
  budget.spend(std::min(part.spent(), share));
  if (result)
    return std::optional(std::move(*result));
  CARETAKER_TRY(llvm::handleErrors(result.takeError(), [](const Undecided &) {}));
  return std::nullopt;
}

/// Fails with an `InputError` on an automaton for finite words. `subject` is as in "the index".
llvm::Error requireInfiniteWords(const Automaton &automaton, llvm::StringRef subject);

} // namespace caretaker
