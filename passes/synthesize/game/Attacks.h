#pragma once

#include "synthesize/game/RuleGame.h"

namespace caretaker::synthesis {

/// A play of the game, as its labels.
struct Play {
  std::vector<LabelId> labels;
  /// For a play that never ends, the label from which it repeats.
  std::optional<size_t> loopStart;
  /// The rule that a play which ends has broken.
  std::optional<size_t> rule;
};

/// Returns at most `wanted` plays in which Adam's winning strategy beats Eve after the moves of
/// `opening`, and none if she wins from there. Each next one answers another way in which she might
/// have played, so a loss is real if they are all there are, and the program can make each.
llvm::Expected<std::vector<Play>> findAttacks(RuleGame &game, std::vector<LabelId> opening,
                                              size_t wanted, Budget &budget);

} // namespace caretaker::synthesis
