#pragma once

#include "abstract/data/Facts.h"
#include "verify/replay/PathSlice.h"

namespace caretaker {

/// A term, and the events that it was computed by.
struct Traced {
  TermId term;
  llvm::SmallVector<EventId, 2> sources;
};

/// Something that must be so for the path to be a run.
struct Constraint {
  Fact fact;
  EventId event;
  llvm::SmallVector<EventId, 2> sources;
};

/// The needed events of a path, executed on symbols with nothing left out.
struct Replay {
  explicit Replay(unsigned pointerWidth) : terms(pointerWidth) {}

  Terms terms;
  /// What each event computes or writes.
  IdVector<EventId, Traced> values;
  std::vector<Constraint> constraints;
  /// For the Loads that read a global's initial value, that cell.
  llvm::DenseMap<EventId, InitialCell> initialCells;
  /// The first step that rests on a guess whether a value that was lost is the object.
  EventId guess;
  /// The calls, not entered, that were given the object and may have let it escape.
  std::vector<EventId> keepers;
  /// For each event, the number of symbols made before it.
  IdVector<EventId, uint32_t> symbolsBefore;
};

/// More turns of a counted loop, like the one from `first` up to `end`, that come before it.
struct SkippedTurns {
  EventId first;
  EventId end;
  /// The turn's Phi events that count, with their strides.
  llvm::SmallVector<std::pair<EventId, int64_t>, 2> counters;
  /// The symbol for how many; `replayPath` makes it.
  TermId count;
};

llvm::Expected<std::unique_ptr<Replay>> replayPath(const Question &question, const RunPath &path,
                                                   const PathSlice &slice, Budget &budget,
                                                   llvm::MutableArrayRef<SkippedTurns> skips = {});

} // namespace caretaker
