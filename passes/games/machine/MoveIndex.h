#pragma once

#include "automata/Automaton.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

/// Finds the transitions that apply to a configuration. The graph must outlive it.
class MoveIndex {
public:
  explicit MoveIndex(const Automaton &graph) : any(graph.symbols.size()) {
    for (const Transition &move : graph.transitions)
      moves[{move.source, move.top.value_or(any)}].push_back(&move);
  }

  llvm::SmallVector<const Transition *> at(StateId state, SymbolId top) const {
    llvm::SmallVector<const Transition *> found = regardless(state);
    llvm::append_range(found, moves.lookup({state, top}));
    llvm::sort(found);
    return found;
  }

  /// Those that do not test the stack.
  llvm::SmallVector<const Transition *> regardless(StateId state) const {
    return moves.lookup({state, any});
  }

private:
  const SymbolId any;
  llvm::DenseMap<std::pair<StateId, SymbolId>, llvm::SmallVector<const Transition *, 2>> moves;
};

/// A state and a stack, whose last symbol is on top.
struct Configuration {
  StateId state;
  std::vector<SymbolId> stack;

  SymbolId top() const { return stack.empty() ? SymbolId() : stack.back(); }
  void take(const Transition &move) {
    if (move.pops && !stack.empty())
      stack.pop_back();
    llvm::append_range(stack, move.pushed);
    state = move.target;
  }

  friend bool operator==(const Configuration &, const Configuration &) = default;
  friend llvm::hash_code hash_value(const Configuration &self) {
    return hashOf(self.state, llvm::ArrayRef(self.stack));
  }
};

} // namespace caretaker
