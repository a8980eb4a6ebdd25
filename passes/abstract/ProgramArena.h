#pragma once

#include "abstract/Precision.h"
#include "abstract/Question.h"
#include "abstract/Step.h"
#include "games/Arena.h"

namespace caretaker {

class Slice;
class Solver;

/// A C program as a pushdown arena, built on demand. Every run of the program has a run here with
/// the same watched words, except that a run which goes on forever without a letter may just stop.
/// Call steps are the pushes, Return and Unwind steps the pops, but see `sharesCallbacks`. Eve owns
/// the states whose moves are Decide steps; all priorities are 0.
class ProgramArena : public Arena {
public:
  /// Both `question` and `precision` are copied.
  static std::unique_ptr<ProgramArena> make(const Question &question, const Precision &precision,
                                            Budget &budget, Solver *solver = nullptr);

  virtual const Step &step(LabelId label) const = 0;
  /// False before the instance's object is made: a rule cannot be broken yet.
  virtual bool hasObject(StateId state) const = 0;
  virtual const Slice &slice() const = 0;
};

/// The letter of a step in the word `watch` of the question, or none. `depth` is as for
/// `RuleWord::letter`.
LetterId letterOf(const Question &question, size_t watch, const Step &step, uint32_t depth);
/// The class of the step's function or mark in that word, or none.
ClassId subjectOf(const Question &question, size_t watch, const Step &step);

/// Tracks the values that the question's tests read, and the branches that test the results which
/// a rule or a permission speaks of.
Precision initialPrecision(const Question &question);

} // namespace caretaker
