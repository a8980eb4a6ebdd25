#pragma once

#include "automata/Vpa.h"

#include <llvm/ADT/ArrayRef.h>

namespace caretaker {

/// A piece of a run, and whether it meets an accepting state. Ends are states or their positions.
struct Stretch {
  uint32_t from;
  uint32_t to;
  bool isAccepting;
  friend auto operator<=>(const Stretch &, const Stretch &) = default;
  friend llvm::hash_code hash_value(const Stretch &stretch) {
    return hashOf(stretch.from, stretch.to, stretch.isAccepting);
  }
};

/// Safra's tree of sets of states, with Piterman's naming: nodes are numbered by age, so the root
/// is 0 and a parent precedes its children.
struct SafraTree {
  std::vector<uint32_t> parents;
  /// The states of the root's set, ascending, and the deepest node that holds each.
  std::vector<StateId> states;
  std::vector<uint32_t> homes;

  /// A lone root. `states` must ascend.
  static SafraTree of(std::vector<StateId> states);

  /// The next tree and the priority of the step. Each stretch leads from a position in `states` to
  /// a state. The least priority that recurs is even exactly if some run is accepting.
  std::pair<SafraTree, Priority> advance(llvm::ArrayRef<Stretch> stretches) const;

  /// The position of one of `states`.
  uint32_t positionOf(StateId state) const;

  friend bool operator==(const SafraTree &, const SafraTree &) = default;
  friend llvm::hash_code hash_value(const SafraTree &tree);
};

} // namespace caretaker
