#pragma once

#include "higher/Solved.h"
#include "higher/nested/NestedArena.h"

namespace caretaker {

/// The names of the first moves of a play that a strategy loses.
struct LostPlay {
  std::vector<std::string> moves;
  /// Whether the strategy cannot go on after these.
  bool isWhole = false;
};

/// Fixes a deterministic strategy in the arena, and solves the game that is left, in which only its
/// opponent chooses. Nothing means that the strategy wins. Label i of the arena has the name
/// `names[i]`.
///
/// Two unrelated stacks are beyond any algorithm, so this fails with `Undecided` unless the
/// strategy has no stack, or pushes and pops when the arena does, in the way that `tabulate` lists.
llvm::Expected<std::optional<LostPlay>> findLostPlay(NestedArena &arena,
                                                     llvm::ArrayRef<std::string> names,
                                                     const StackMachine &strategy,
                                                     const SolveRequest &request);

} // namespace caretaker
