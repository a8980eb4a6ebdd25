#pragma once

#include "higher/Solved.h"
#include "higher/nested/NestedArena.h"

namespace caretaker {

/// Solves the parity game on the configurations of a higher-order pushdown system, by level
/// reduction. It takes at worst a tower of exponentials as high as the level (Hänsch, Slaats,
/// Thomas 2009, Theorem 3). The strategy has the same level.
llvm::Expected<Solved> solveLevelGame(const StackMachine &arena, const SolveRequest &request);

/// The same, where Eve wins if the arena's letters are infinitely many and `condition` accepts
/// them. It has the arena's letters, all internal.
llvm::Expected<Solved> solveLevelGame(const StackMachine &arena, StairVpa &condition,
                                      const SolveRequest &request);

/// That game as an arena, with the labels of `makeLevelArena`. Both arguments must outlive it.
std::unique_ptr<NestedArena> makeJudgedArena(const StackMachine &machine, StairVpa &condition);

/// Gives letter i of a strategy the name `names[i]`. Equal names become one letter, and moves whose
/// letter is past the last name become silent.
void renameLetters(StackMachine &strategy, llvm::ArrayRef<std::string> names);

/// Returns a deterministic automaton for both players' winning regions and strategies. It reads
/// operations that build any stack (`push:A`, `pop:A`, `copy:2`, `drop:2`) and then a state
/// (`at:q`). It emits the winner of that configuration, and goes on as the winner's strategy, with
/// the letters `moveNames`.
llvm::Expected<StackMachine> solveAllConfigurations(const StackMachine &arena,
                                                    llvm::ArrayRef<std::string> moveNames,
                                                    const SolveRequest &request);

/// Makes the arena start in a configuration such as `q [[A B] [A]]`, by new moves that build it.
/// They come after the arena's own.
llvm::Error startAt(StackMachine &arena, const SourceText &configuration);

} // namespace caretaker
