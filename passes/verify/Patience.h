#pragma once

#include "abstract/Question.h"
#include "support/Budget.h"

namespace caretaker {

/// How much of its budget an instance may spend on refinement. Refinement that succeeds does so
/// early, and a large program has many instances on which it never would.
class Patience {
public:
  /// With `isSpoilt` the rule can no longer hold, so only findings are still to be had.
  Patience(const Question &question, bool isSpoilt, const Budget &budget);

  /// The first round, which is never cut short, is over.
  void startRefining();
  /// A run rested on which object a lost value is. In a large program that seldom clears up.
  void noteGuess();
  /// From now on other threads' writes count.
  void expectDisturbance();

  bool isOver() const;
  llvm::Error error() const;

private:
  const Budget &budget;
  bool isLarge;
  bool isSpoilt;
  bool isDisturbed = false;
  /// The budget's limit, over the steps allowed.
  uint64_t divisor;
  uint64_t start = UINT64_MAX;
};

} // namespace caretaker
