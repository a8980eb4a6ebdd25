#pragma once

#include "automata/lazy/ParityVpa.h"
#include "games/Arena.h"

namespace caretaker {

/// Runs an automaton from `start` on the letters of an arena's moves, and has its priorities. If
/// the automaton has several successors, the arena's move becomes several moves. Labels are kept.
///
/// `letters` has each label's letter, or none. Where the arena pushes or pops, that is a call or a
/// return, or else all letters are internal. On an arena without a stack any letter may stand, and
/// the product's stack is the automaton's. The arena and the automaton must outlive the result.
std::unique_ptr<Arena> productArena(Arena &arena, ParityVpa &automaton, StateId start,
                                    IdVector<LabelId, LetterId> letters);

} // namespace caretaker
