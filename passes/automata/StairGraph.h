#pragma once

#include "automata/Priorities.h"
#include "automata/lazy/ParityVpa.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

/// A visibly pushdown automaton together with the steps that its stair can take. Each state is
/// reachable and knows whether the stack is empty, so every path from a state is part of a run.
class StairGraph {
public:
  /// A step that ends at the height where it began: one letter, or a call up to its return.
  struct Level {
    StateId target;
    LetterId letter;
    /// For a finished call, the first and last states inside and the return.
    StateId entry = {}, exit = {};
    LetterId closing = {};
  };
  /// A call, or a return from an open call.
  struct Edge {
    StateId target;
    SymbolId symbol;
    LetterId letter;
  };

  /// Cubic at worst.
  static llvm::Expected<StairGraph> of(LazyVpa lazy, Acceptance acceptance, bool isStair,
                                       Budget &budget);

  /// The steps of the stair: the level ones and the calls.
  Graph graph() const;
  /// The states that level steps lead to from the target of a call or an initial state.
  llvm::ArrayRef<StateId> frameOf(StateId entry) const { return frames[entry]; }
  llvm::ArrayRef<Edge> returnsOf(StateId state, SymbolId top) const;
  /// Appends the letters of a level step, or stops when the budget is exhausted.
  void spell(const Level &step, std::vector<LetterId> &out, Budget &budget) const;

  /// Its moves test the stack only by popping.
  Automaton automaton;
  IdVector<StateId, std::vector<Level>> levels;
  IdVector<StateId, std::vector<Edge>> calls;

private:
  llvm::Error addFinishedCalls(Budget &budget);

  IdVector<StateId, std::vector<StateId>> frames;
  llvm::DenseMap<std::pair<StateId, SymbolId>, llvm::SmallVector<Edge, 1>> returns;
  /// For an entry and a state of its frame, the source and position of the step that leads there.
  llvm::DenseMap<std::pair<StateId, StateId>, std::pair<StateId, uint32_t>> arrivals;
};

} // namespace caretaker
