#pragma once

#include "automata/Automaton.h"
#include "support/Budget.h"

namespace caretaker {

/// For a deterministic automaton, returns one for the same words that reads every word to its end.
/// Missing moves, and endless runs of silent moves, lead to a rejecting sink.
llvm::Expected<Automaton> complete(const Automaton &automaton, Budget &budget);

/// For a complete automaton without stair acceptance, returns one for the same words in which a
/// state has either only silent moves or none. One that has none shows the least priority since the
/// last letter. On finite words no other is final.
llvm::Expected<Automaton> settle(const Automaton &automaton, Budget &budget);

/// For each state, whether it has a silent move.
IdVector<StateId, bool> findSilentStates(const Automaton &automaton);

} // namespace caretaker
