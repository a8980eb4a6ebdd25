#include "verify/Patience.h"

#include "support/Format.h"

namespace caretaker {

/// With the default budget: some seconds, about one, and about a tenth.
constexpr uint64_t smallProgramDivisor = 6;
constexpr uint64_t largeProgramDivisor = 25;
constexpr uint64_t poorOutlookDivisor = 200;

Patience::Patience(const Question &question, bool isSpoilt, const Budget &budget)
    : budget(budget), isLarge(question.isLarge()), isSpoilt(isSpoilt),
      divisor(!isLarge   ? (isSpoilt ? largeProgramDivisor : smallProgramDivisor)
              : isSpoilt ? poorOutlookDivisor
                         : largeProgramDivisor) {}

void Patience::startRefining() { start = std::min(start, budget.spent()); }

void Patience::noteGuess() {
  if (!isLarge)
    return;
  divisor = isDisturbed ? UINT64_MAX : poorOutlookDivisor;
  if (isDisturbed)
    startRefining();
}

void Patience::expectDisturbance() {
  isDisturbed = true;
  if (isLarge && isSpoilt)
    startRefining();
}

bool Patience::isOver() const {
  return budget.spent() > start &&
         budget.spent() - start > (budget.spent() + budget.remaining()) / divisor;
}

llvm::Error Patience::error() const {
  if (divisor == UINT64_MAX)
    return llvm::make_error<Undecided>("it is not known which object is meant, since another "
                                       "thread or a handler may change a pointer to it");
  return llvm::make_error<Undecided>(
      fmt::format("refinement did not settle it within {} steps, its share of the budget; raise "
                  "that with --budget",
                  (budget.spent() + budget.remaining()) / divisor));
}

} // namespace caretaker
