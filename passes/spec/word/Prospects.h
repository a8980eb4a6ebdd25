#pragma once

#include "spec/word/Letters.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>

namespace caretaker {

/// Tells from which states an automaton can still accept a word that a program could make. It
/// explores all that such words reach. That is mostly linear if the automaton has one stack symbol,
/// and cubic in the states at worst. Once the budget is exhausted its answers mean nothing.
class Prospects {
public:
  Prospects(BuchiVpa &automaton, const WordAlphabet &alphabet, Budget &budget);

  /// The states that can accept without leaving their frame, whatever the stack holds.
  const llvm::BitVector &staying() const { return acceptInFrame; }
  /// The states that can accept in a frame that a call of this shape opened by pushing `symbol`,
  /// if those in `outer` can once it has returned.
  llvm::BitVector inFrame(SymbolId symbol, ShapeId shape, const llvm::BitVector &outer,
                          Budget &budget) const;
  bool acceptsEnd(StateId state, LetterId end) const;

  static bool has(const llvm::BitVector &states, StateId state) {
    return state.index() < states.size() && states[state.index()];
  }

private:
  class Exploration;
  using Step = std::pair<StateId, StateId>;

  llvm::BitVector acceptInFrame;
  llvm::DenseMap<LetterId, llvm::BitVector> acceptAtEnd;
  /// For each state, those that reach it by an internal letter or a call and its return.
  IdVector<StateId, std::vector<StateId>> levelSources;
  llvm::DenseMap<std::pair<SymbolId, ShapeId>, std::vector<Step>> returnSteps;
};

} // namespace caretaker
