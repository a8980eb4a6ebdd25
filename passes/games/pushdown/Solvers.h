#pragma once

#include "games/Solve.h"
#include "games/pushdown/FrameGraph.h"

namespace caretaker {

// The methods among which `solveGame` chooses. Each returns a winning strategy of the winner.

/// For a game in which the attacker loses every infinite play. The attacker's strategy takes the
/// cheapest way that it found; the defender's allows every winning move.
llvm::Expected<std::unique_ptr<Strategy>> solveBySaturation(std::unique_ptr<FrameGraph> graph,
                                                            Player attacker, Budget &budget);

/// For `StairParity`, `Bounded` and `Unbounded`.
llvm::Expected<std::unique_ptr<Strategy>> solveByClaims(std::unique_ptr<FrameGraph> graph,
                                                        Condition condition, Budget &budget,
                                                        SolveOptions options);

/// For `Parity`: solves a stair game whose states tell, after a pop, the least priority of the
/// frame that ended (Fridman 2010, Lemma 7).
llvm::Expected<std::unique_ptr<Strategy>> solveByStair(Arena &arena, Budget &budget,
                                                       SolveOptions options);

} // namespace caretaker
