#pragma once

#include "automata/lazy/Steps.h"

namespace caretaker {

using Letters = std::vector<LetterId>;

/// Words x, y, z, v, t such that, for all k >= 0 and n >= 1, an automaton shows another priority
/// after x y^k z v^k t than after x y^(k + n * period) z v^k t. No finite automaton does that.
struct Pump {
  Letters x, y, z, v, t;
  size_t period = 1;
  /// What it shows after the first of the two.
  Priority balanced = 0;
};

/// Runs a deterministic automaton, complete and settled (Complete.h), on finite words. Once the
/// budget is exhausted, its results mean nothing.
class Runner {
public:
  struct Configuration {
    StateId state;
    std::vector<SymbolId> stack;
  };

  Runner(const Automaton &automaton, Budget &budget);

  /// The configuration after the word and the silent moves that follow it.
  Configuration after(llvm::ArrayRef<LetterId> word) { return after(start, word); }
  Configuration after(Configuration from, llvm::ArrayRef<LetterId> word);
  Priority shownAt(const Configuration &at) { return view->priority(at.state); }

  /// Looks for a pump whose y lies in `rising` and whose v lies in `falling`, after Stearns: a loop
  /// that pushes symbols, and a loop that pops them again while it reads letters.
  std::optional<Pump> findPump(llvm::ArrayRef<LetterId> rising, llvm::ArrayRef<LetterId> falling);

  Steps steps;
  LazyVpa view;

private:
  /// Takes a silent step, or else reads the first of `rest`. Returns the step; none at the end.
  LetterId advance(Configuration &at, llvm::ArrayRef<LetterId> &rest);
  bool take(Configuration &at, LetterId step);
  std::optional<size_t> findPeriod(const Configuration &below, llvm::ArrayRef<SymbolId> block,
                                   llvm::ArrayRef<LetterId> rest);

  Budget &budget;
  Configuration start;
  llvm::SmallVector<LetterId, 3> silentSteps;
  IdVector<LetterId, llvm::SmallVector<LetterId, 3>> stepsOf;
};

} // namespace caretaker
