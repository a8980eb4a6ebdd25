#pragma once

#include "automata/Vpa.h"
#include "support/Budget.h"

#include <memory>

namespace caretaker {

// All of these build states on demand and charge `budget`, which must outlive them. Once it is
// exhausted their answers mean nothing.

/// Returns a deterministic stair parity automaton for the same words (Löding, Madhusudan, Serre
/// 2004, Theorem 1). It has at worst 2^O(n^2) states. Priorities may be large and far apart.
std::unique_ptr<StairVpa> determinize(std::unique_ptr<BuchiVpa> automaton, Budget &budget);

/// Returns a Büchi automaton for the same words, which guesses the stair (their Theorem 2).
std::unique_ptr<BuchiVpa> toBuchi(std::unique_ptr<StairVpa> automaton, Budget &budget);

/// Accepts the other words, with the same states.
std::unique_ptr<StairVpa> complement(std::unique_ptr<StairVpa> automaton);

} // namespace caretaker
