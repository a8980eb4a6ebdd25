#pragma once

#include "games/machine/Machine.h"

#include <variant>

namespace caretaker {

/// What a move does to a counter.
enum class Count : uint8_t { Keep, Up, Down, IfZero };

/// Moves of one machine that must be told apart, though a play up to them can look the same.
struct Confusion {
  llvm::SmallVector<const Transition *> moves;
};

/// Builds a machine that plays like the given one but has only a counter, and no stack if `countOf`
/// always says `Keep`. Its states are the sets of states that the given one can be in, for all it
/// knows. `countOf` must say `IfZero` only for moves made at zero, and `Down` only for the others.
llvm::Expected<std::variant<Machine, Confusion>>
observe(const Machine &machine, llvm::function_ref<Count(const Transition &)> countOf,
        Budget &budget);

} // namespace caretaker
