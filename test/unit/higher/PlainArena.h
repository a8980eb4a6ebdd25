#pragma once

#include "games/Solve.h"
#include "higher/RandomMachines.h"
#include "support/Interner.h"

namespace caretaker {

/// A level-1 machine for the ordinary pushdown solver. A state is the machine's, the top symbol
/// plus one, and the work left of a move: symbols to push plus one, or 0 for a pop.
class PlainArena : public Arena {
public:
  explicit PlainArena(const StackMachine &machine) : machine(machine) {}

  StateId initial() override { return states.intern({machine.initial.index(), 0}); }
  Player owner(StateId state) override { return machine.states[StateId(states[state][0])].owner; }
  Priority priority(StateId state) override {
    return states[state].size() > 2 ? 99 : machine.states[StateId(states[state][0])].priority;
  }
  SymbolId topOf(StateId state) const { return SymbolId(states[state][1] - 1); }
  bool mayPop(StateId state) override { return states[state].size() > 2 && !states[state].back(); }

  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    std::vector<uint32_t> at = states[state];
    if (at.size() > 2) {
      SymbolId hidden(std::exchange(at[1], at.back()));
      at.pop_back();
      if (at[1])
        out.push_back({MoveKind::Push, states.intern(at), hidden, {}});
      return;
    }
    for (const MachineMove &move : machine.moves) {
      if (move.source != StateId(at[0]) || (move.top && move.top->index() + 1 != at[1]))
        continue;
      std::vector<uint32_t> next{move.target.index(), at[1]};
      for (SymbolId symbol : llvm::reverse(move.pushed))
        next.push_back(symbol.index() + 1);
      if (move.pops && at[1])
        next.push_back(0);
      out.push_back({MoveKind::Internal, states.intern(next), {}, {}});
    }
  }

  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    std::vector<uint32_t> at = states[state];
    if (!mayPop(state) || !top)
      return;
    at.pop_back();
    at[1] = top.index();
    out.push_back({MoveKind::Pop, states.intern(at), top, {}});
  }

private:
  const StackMachine &machine;
  Interner<StateId, std::vector<uint32_t>> states;
};

inline Player solvePlainly(const StackMachine &machine, Condition condition) {
  Budget budget;
  PlainArena arena(machine);
  return must(solveGame(arena, condition, budget))->player();
}

} // namespace caretaker
