#pragma once

#include "automata/lazy/ParityVpa.h"

namespace caretaker {

/// An automaton's runs as a system to search. A move's label is its letter. State 0 is a start of
/// its own, which leads to the initial states for free and without a label.
class VpaSystem : public PushdownSystem {
public:
  VpaSystem(ParityVpa &automaton, Budget &budget);

  /// The automaton's state; none for the start.
  static StateId stateOf(StateId state) { return StateId(state.index() - 1); }

  StateId initial() override { return StateId(0); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override { return stateOf(state) && !returns.empty(); }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;

private:
  void read(StateId state, llvm::ArrayRef<LetterId> letters, SymbolId top,
            llvm::SmallVectorImpl<Move> &out);

  ParityVpa &automaton;
  Budget &budget;
  std::vector<LetterId> returns, others;
};

} // namespace caretaker
