#pragma once

#include "abstract/Question.h"
#include "support/Budget.h"

namespace caretaker {

/// How much of its budget an instance may spend on refinement. Refinement that succeeds does so
/// early, and a large program has many instances on which it never would.
class Patience {
public:
  /// With `isSpoilt` the rule can no longer hold, so only findings are still to be had. What
  /// the budget has spent so far does not count.
  Patience(const Question &question, bool isSpoilt, const Budget &budget);

  /// A run was refuted or left in doubt. Until the first is, no proof is cut short.
  void noteSetback();
  /// A run rested on which object a lost value is. In a large program that seldom clears up for
  /// an object that was stored away, or once other threads may write.
  void noteGuess();
  /// These steps had a share of their own.
  void excuse(uint64_t steps) { excused += steps; }
  /// The setbacks so far have been overcome, and a larger search begins.
  void restart();
  /// From now on other threads' writes count.
  void expectDisturbance();

  bool isSpoilt() const { return wasSpoilt; }
  bool isOver() const;
  llvm::Error error() const;

private:
  uint64_t allowance() const;
  uint64_t counted() const { return budget.spent() - excused; }

  const Budget &budget;
  bool isLarge;
  bool wasSpoilt;
  bool isBorn;
  bool isDisturbed = false;
  bool hasGuessed = false;
  uint64_t excused;
  uint64_t start = UINT64_MAX;
  uint64_t firstSetback = 0;
};

} // namespace caretaker
