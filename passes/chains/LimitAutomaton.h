#pragma once

#include "chains/Link.h"
#include "support/Budget.h"

namespace caretaker {

/// What the automaton does with a run on which the chain looks deeper than is remembered.
enum class Doubt : uint8_t { Accepts, Rejects };

/// Returns a lazy automaton for the words in which infinitely many calls that have a `limitLetters`
/// entry never return, and the chain rejects those letters. No visibly pushdown automaton can do
/// that exactly, so it remembers only the top `window` symbols of the chain's stacks. The chain and
/// the budget must outlive it.
std::unique_ptr<BuchiVpa> badLimitAutomaton(const Chain &chain, uint32_t window, Doubt doubt,
                                            Alphabet alphabet,
                                            IdVector<LetterId, LetterId> limitLetters,
                                            Budget &budget);

} // namespace caretaker
