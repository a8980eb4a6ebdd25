#pragma once

#include "spec/word/Letters.h"

namespace caretaker {

/// Whether the monitor is violated on every program's word that `breaking` accepts. False if the
/// budget ends first.
bool catchesEveryBreach(Monitor &monitor, BuchiVpa &breaking, const WordAlphabet &alphabet,
                        Budget &budget);

/// Whether the automaton accepts no program's word whose calls, marks and denials are among `free`.
/// False if the budget ends first.
bool acceptsNothing(BuchiVpa &automaton, WordAlphabet alphabet, std::vector<LetterId> free,
                    Budget &budget);

} // namespace caretaker
