#pragma once

#include "games/Strategy.h"
#include "games/file/Game.h"
#include "games/machine/Machine.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

/// A strategy as a machine whose stack moves with the arena's, one step for each of its moves.
struct Listing {
  Machine machine;
  /// The arena's state in each of the machine's.
  IdVector<StateId, StateId> arenaStates;
  /// For each of the player's arena states that a play reaches, the labels of its moves.
  llvm::DenseMap<StateId, llvm::SmallVector<LabelId>> offered;
};

/// The machine's letter for one of the game's names.
inline LetterId machineLetter(LetterId name, bool isEmitted) {
  return name ? LetterId(2 * name.index() + isEmitted) : name;
}
inline LetterId gameName(LetterId machineLetter) { return LetterId(machineLetter.index() / 2); }

/// Lists the plays in which the strategy always takes its first allowed move. The arena is the
/// game's, or one with the same labels.
llvm::Expected<Listing> listStrategy(const Game &game, Arena &arena, Strategy &strategy,
                                     Budget &budget);

} // namespace caretaker
