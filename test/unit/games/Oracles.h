#pragma once

#include "games/Arena.h"
#include "games/parity/ParityGame.h"

#include <random>

namespace caretaker {

/// An arena with its moves listed.
struct ListedArena final : Arena {
  struct State {
    Player owner;
    Priority priority;
    std::vector<Move> moves;
  };
  IdVector<StateId, State> states;

  StateId initial() override { return StateId(0); }
  Player owner(StateId state) override { return states[state].owner; }
  Priority priority(StateId state) override { return states[state].priority; }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override;
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;
};

/// Few states are dead ends, so that most games turn on their infinite plays.
ListedArena randomArena(std::mt19937 &random, unsigned states, unsigned symbols,
                        unsigned priorities);

/// The winners by Zielonka's recursion.
std::vector<Player> solveNaively(const ParityGame &game);

/// The game of Löding, Madhusudan and Serre's Theorem 3, or for `Parity` of Walukiewicz, in which
/// every set of states that a pop leads to is a claim. Vertex 0 is the start.
ParityGame naiveClaimGame(ListedArena &arena, Condition condition);

} // namespace caretaker
