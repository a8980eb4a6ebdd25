#pragma once

#include "synthesize/Job.h"
#include "synthesize/game/Attacks.h"
#include "verify/Judge.h"

namespace caretaker::synthesis {

/// A job's game at one precision.
class Board {
public:
  /// The job must outlive the board.
  static llvm::Expected<std::unique_ptr<Board>> make(Job &job, Solver &solver);

  RuleGame &game() const { return *played; }
  Budget &budget() { return steps; }
  /// Whether the offered call names the rule's object, and cannot name another as well.
  bool namesOnlyObject(const Step &offer) const;

  /// Whether the program can make the play. If not, the job's precision grows.
  llvm::Expected<Judgement> examine(const Play &play);

private:
  Board(Job &job, Solver &solver) : job(job), solver(solver), steps(job.stepLimit) {}
  void makeArenas();
  void allowEscapes();
  bool mayBeImposed(const Step &offer, uint32_t option) const;
  /// A run of the arena that has the events of the play.
  llvm::Expected<std::optional<Candidate>> findRun(size_t arena, const Play &play);

  Job &job;
  Solver &solver;
  Budget steps;
  Question question;
  /// One for each instance of the rule.
  std::vector<std::unique_ptr<ProgramArena>> arenas;
  std::unique_ptr<Knowledge> knowledge;
  std::unique_ptr<RuleGame> played;
};

} // namespace caretaker::synthesis
