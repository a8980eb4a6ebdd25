#pragma once

#include "chains/Link.h"
#include "higher/nested/NestedArena.h"

namespace caretaker {

/// What the first automaton of a chain reads.
enum class ChainInput : uint8_t {
  /// The letters of an arena that has no stack.
  Letters,
  /// The limit of the arena's stack.
  Limit,
};

class ChainArena : public NestedArena {
public:
  /// For the target of a push: the same state, but in which the automata of lower levels read
  /// nothing until the pop. If the pop comes, that makes no difference.
  virtual StateId freezeBelow(uint32_t level, StateId state) = 0;
};

/// Returns the product of a level-1 arena and a chain, which must both outlive it. Each automaton
/// reads a symbol as soon as the one before pushes it, and takes that back when the symbol is
/// popped. The last automaton's stack is level 1, and the arena's, if it has one, the highest.
///
/// Reducing a level by claims is then Theorem 28 of Serre 2006, and the product with the next
/// automaton is Theorem 26 or 27. Each move of the arena starts with an internal move whose label
/// is its position.
std::unique_ptr<ChainArena> makeChainArena(const StackMachine &arena, ChainInput input,
                                           const Chain &chain);

/// An arena without a stack, whose one state has a move for each letter of the first automaton, in
/// order.
StackMachine arenaOfAllWords(const Chain &chain, Player owner);

} // namespace caretaker
