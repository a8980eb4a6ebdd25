#pragma once

#include "simplify/Answer.h"

namespace caretaker {

/// A deterministic parity automaton, without stair, for the same words; or the forbidden pattern
/// that rules one out. Takes any automaton on infinite words that can be determinized.
///
/// Decided if two priorities do on the stair (Löding 2015, Theorems 22 and 24). With more, a
/// pattern still means no; without one, the classification game is played for ever more priorities.
llvm::Expected<Answer> unstair(const Automaton &automaton, Budget &budget);

} // namespace caretaker
