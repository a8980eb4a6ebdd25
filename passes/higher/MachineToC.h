#pragma once

#include "higher/StackMachine.h"

namespace caretaker {

/// Returns one C99 file that runs a strategy or an endless generator, whose initial state is its
/// first. A copy of a stack shares its cells, so each move but `uncopy` takes constant time,
/// amortized. `summary` is one line of our own text for the comment at the top, which also explains
/// the functions.
std::string machineToC(const StackMachine &machine, llvm::StringRef summary);

/// Only the arrays `prefix`_first_move, `prefix`_moves and `prefix`_pushed of that file. `moveType`
/// is a struct like `ct_generator_move` of the runtime.
std::string moveTablesAsC(const StackMachine &machine, llvm::StringRef prefix,
                          llvm::StringRef moveType);

} // namespace caretaker
