#include "verify/Patience.h"

#include "support/Format.h"

namespace caretaker {

/// With the default budget: from some seconds down to a tenth of one.
constexpr uint64_t smallProgramDivisor = 6;
constexpr uint64_t smallSpoiltDivisor = 25;
constexpr uint64_t largeProgramDivisor = 40;
constexpr uint64_t spoiltDivisor = 120;
constexpr uint64_t guessDivisor = 200;
/// For a search of a large program that can only add findings, and has not met one bad run.
constexpr uint64_t fruitlessDivisor = 20;
/// Where a single run is long, there is room for a few like it.
constexpr uint64_t roundsAtLeast = 4;

Patience::Patience(const Question &question, bool isSpoilt, const Budget &budget)
    : budget(budget), isLarge(question.isLarge()), wasSpoilt(isSpoilt),
      isBorn(question.instance.kind == Instance::Kind::Born), excused(budget.spent()) {}

void Patience::noteSetback() {
  if (start == UINT64_MAX)
    start = firstSetback = counted();
}

void Patience::noteGuess() { hasGuessed = isLarge && (isBorn || isDisturbed); }

void Patience::restart() {
  start = UINT64_MAX;
  hasGuessed = false;
}

void Patience::expectDisturbance() {
  isDisturbed = true;
  hasGuessed = false;
}

uint64_t Patience::allowance() const {
  uint64_t limit = budget.spent() + budget.remaining();
  if (!isLarge)
    return limit / (wasSpoilt ? smallSpoiltDivisor : smallProgramDivisor);
  if (start == UINT64_MAX)
    return limit / fruitlessDivisor;
  if (hasGuessed || wasSpoilt)
    return limit / (hasGuessed ? guessDivisor : spoiltDivisor);
  return std::max(limit / largeProgramDivisor, roundsAtLeast * firstSetback);
}

bool Patience::isOver() const {
  if (isDisturbed && hasGuessed)
    return true;
  if (start == UINT64_MAX)
    return isLarge && wasSpoilt && counted() > allowance();
  return counted() - start > allowance();
}

llvm::Error Patience::error() const {
  if (isDisturbed && hasGuessed)
    return llvm::make_error<Undecided>("it is not known which object is meant, since another "
                                       "thread or a handler may change a pointer to it");
  return llvm::make_error<Undecided>(
      fmt::format("refinement did not settle it within {} steps, its share of the budget; raise "
                  "that with --budget",
                  allowance()));
}

} // namespace caretaker
