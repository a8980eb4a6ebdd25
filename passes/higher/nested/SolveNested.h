#pragma once

#include "higher/Solved.h"
#include "higher/nested/NestedArena.h"

namespace caretaker {

/// Solves the game from its initial state, in time that is at worst a tower of exponentials, one
/// for each level. `stackNames[J-1]` names the stack of level J in messages. The arena's labels are
/// the positions of `moveCount` moves.
///
/// Claims are found, not listed. With the claims so far, Eve wins if she wins when she must pick
/// one of them. Since a larger claim makes its frame easier for her, she loses if she loses when
/// Adam picks one and she may enter the frame or jump to any outcome outside it. Between the two,
/// her strategy in the second game names a claim that is missing. Jumps are found likewise: an
/// outcome counts for Adam until a winning strategy of his relies on it.
llvm::Expected<Solved> solveNested(NestedArena &arena, llvm::ArrayRef<std::string> stackNames,
                                   size_t moveCount, const SolveRequest &request);

/// "level 1", "level 2" and so on.
std::vector<std::string> namesOfLevels(uint32_t count);

} // namespace caretaker
