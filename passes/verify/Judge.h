#pragma once

#include "abstract/ProgramArena.h"
#include "abstract/data/Solver.h"
#include "automata/Search.h"
#include "verify/Verdict.h"

namespace caretaker {

/// A run of an arena from its initial state. If `loop` is not empty, it repeats forever.
struct Candidate {
  std::vector<Step> stem;
  std::vector<Step> loop;
};

/// If the arena shares callbacks, the run must start in the initial state.
std::vector<Step> stepsOf(const ProgramArena &arena, const Run &run);

/// How often the runs to one place may make the arena enter functions only to be surer.
constexpr unsigned enteringLimit = 4;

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
  /// Refuted, but only by what it does on the way to the scene of its fault or away from it.
  bool failsOnTheWay = false;
  /// And the way there cannot excuse the fault, so an earlier plausible run is no less plausible.
  bool sparesTheFault = false;
  /// Refuted at a call on the object, and only that was learnt. See `JudgeOptions::seeksProof`.
  bool mistakesObject = false;
  /// The step at which it was refuted, if it was.
  Step obstacle;
  /// What stands in the way of Feasible.
  std::string reason;
  /// The run in source terms. Its point is that of the last step.
  Finding finding;
};

struct JudgeOptions {
  /// A feasible run that rests on what a small function returns or writes is Refined too, by
  /// entering that function.
  bool mayEnterMore = false;
  /// If the run mistakes another value for the object, only that is learnt. It rules out the fault
  /// on every way there, whereas what closes this one way would multiply the states.
  bool seeksProof = false;
};

/// Replays a candidate on symbols. If it is no run of the program, adds to `next` what would have
/// shown that.
llvm::Expected<Judgement> judge(const ProgramArena &arena, const Candidate &candidate,
                                JudgeOptions options, Precision &next, Solver &solver,
                                Budget &budget);

} // namespace caretaker
