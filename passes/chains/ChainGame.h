#pragma once

#include "chains/ChainArena.h"
#include "higher/Solved.h"

namespace caretaker {

/// Solves the game that Eve wins if the chain accepts what it reads (Serre 2006, Theorem 25). It
/// takes at worst one exponential for each stack. The strategy has one level for each too
/// (section 6.3).
llvm::Expected<Solved> solveChainGame(const StackMachine &arena, ChainInput input,
                                      const Chain &chain, const SolveRequest &request);

/// Returns a generator of a word over the first automaton's letters that the chain accepts, or with
/// `isAccepted` false one that it rejects; none if there is no such word.
llvm::Expected<std::optional<StackMachine>> findChainWord(const Chain &chain, bool isAccepted,
                                                          const SolveRequest &request);

/// Whether the chain accepts `stem` followed by `loop` forever. The loop is not empty.
llvm::Expected<bool> acceptsLasso(const Chain &chain, llvm::ArrayRef<LetterId> stem,
                                  llvm::ArrayRef<LetterId> loop, Budget &budget);

} // namespace caretaker
