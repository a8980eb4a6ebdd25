#pragma once

#include "games/machine/Machine.h"
#include "support/SourceText.h"

namespace caretaker {

/// Reads a strategy file. It must be deterministic, and have the format that it declares.
llvm::Expected<Machine> parseMachine(const SourceText &source);
std::string printMachine(const Machine &machine);

/// The words of a move after its target, as in "emit a pop A".
std::string spellClauses(const Machine &machine, const Transition &move);

/// One C99 file without dependencies that plays like the machine.
std::string printMachineAsC(const Machine &machine);

/// The end of such a file: `strategy_move_named` and `main`. It needs the other functions,
/// `strategy_moves`, and `LONGEST_NAME`, the length of the longest name there.
llvm::StringRef strategyDriverInC();

} // namespace caretaker
