#pragma once

#include "automata/Automaton.h"

#include <llvm/Support/Error.h>

namespace caretaker {

/// For an automaton that never pushes, returns one for the same words whose moves all read a letter
/// and never mention the stack. It keeps determinism, and its alphabet is free. The result
/// can be quadratic; beyond some millions of moves it is `Undecided`.
llvm::Expected<Automaton> withPlainMoves(const Automaton &automaton);

} // namespace caretaker
