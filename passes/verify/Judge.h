#pragma once

#include "abstract/ProgramArena.h"
#include "abstract/data/Solver.h"
#include "verify/Verdict.h"

namespace caretaker {

/// A run of an arena from its initial state. If `loop` is not empty, it repeats forever.
struct Candidate {
  std::vector<Step> stem;
  std::vector<Step> loop;
};

struct Judgement {
  enum class Kind : uint8_t {
    /// The program has such a run, where outside input and what the model cannot track are free.
    Feasible,
    /// An arena with the new precision knows more about this run.
    Refined,
    Doubtful,
  };
  Kind kind = Kind::Doubtful;
  /// The run takes a value that the model has lost to be the object, or not to be.
  bool restsOnGuess = false;
  /// Refined, although feasible as long as the functions that it does not enter may do anything.
  bool isPlausible = false;
  /// What stands in the way of Feasible.
  std::string reason;
  /// The run in source terms. Its point is that of the last step.
  Finding finding;
};

/// Replays a candidate on symbols. If it is no run of the program, adds to `next` what would have
/// shown that. With `mayEnterMore`, a feasible run that rests on what a small function returns or
/// writes is Refined too, by entering that function.
llvm::Expected<Judgement> judge(const ProgramArena &arena, const Candidate &candidate,
                                bool mayEnterMore, Precision &next, Solver &solver, Budget &budget);

} // namespace caretaker
