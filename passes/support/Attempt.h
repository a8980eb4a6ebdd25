#pragma once

#include "support/Budget.h"
#include "support/Diagnostic.h"

namespace caretaker {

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

} // namespace caretaker
