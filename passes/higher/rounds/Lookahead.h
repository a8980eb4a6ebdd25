#pragma once

#include "higher/nested/NestedArena.h"
#include "support/Budget.h"
#include "support/Interner.h"

namespace caretaker {

/// What matters about a finite word: an element of a finite monoid. None is the empty word.
using EffectId = Id<struct EffectTag>;

class Monoid {
public:
  virtual ~Monoid() = default;
  /// The effect of a move's label; none if it writes nothing.
  virtual EffectId effectOf(LabelId label) = 0;
  EffectId join(EffectId first, EffectId second) {
    return !first ? second : !second ? first : product(first, second);
  }

private:
  /// Neither is none, and nor is the result.
  virtual EffectId product(EffectId first, EffectId second) = 0;
};

/// The one infinite run of a deterministic nested arena, cut into finite segments whose effects
/// repeat from some point on. It is computed exactly, without running the arena.
///
/// Each open frame below the highest level has a table of what the run does after that frame is
/// popped. A table gets a row only when the run needs it. There are finitely many tables, so in the
/// end the evaluation meets a state and tables that it is already working on.
class Lookahead {
public:
  struct Segments {
    std::vector<EffectId> effects;
    /// The segment that follows the last.
    size_t loopStart = 0;
  };

  /// `progress`, if given, hears now and then how far it is.
  Lookahead(NestedArena &arena, Monoid &monoid, Budget &budget,
            std::function<void(llvm::StringRef)> progress = {});
  ~Lookahead();

  /// Finds the segments. Gives none if the run comes to a state with no move or with several,
  /// which is then `stuckAt()`.
  llvm::Expected<std::optional<Segments>> findSegments();
  StateId stuckAt() const;

  // The rest needs the segments found.

  /// The same run, in states that know where in it they are.
  NestedArena &run();
  /// The segment that starts at a state of `run()`, if one does.
  std::optional<size_t> segmentAt(StateId state) const;
  /// The effect of the run from that state to the next start of a segment; none at a start.
  EffectId restOfSegment(StateId state);

private:
  class Evaluation;
  std::unique_ptr<Evaluation> evaluation;
};

} // namespace caretaker
