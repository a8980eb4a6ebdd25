#pragma once

#include "verify/Judge.h"

namespace caretaker {

/// Which of the runs that one search finds are examined, and when the search stops for a finer one.
class Round {
public:
  /// A survey goes on to the search's end, so that each place is hunted.
  Round(const Budget &budget, bool isSurvey)
      : budget(budget), start(budget.spent()), isSurvey(isSurvey) {}

  /// Once another round is sure to come, this one goes on only a while, to learn more at once.
  bool goesOn() const { return isSurvey || (budget.spent() < deadline && lessons < lessonLimit); }

  /// Whether one more run to this place is to be examined.
  bool attempt(Site place) { return attempts[place]++ < attemptLimit; }
  bool hasMet(Site place) const { return attempts.contains(place); }

  /// Other runs through a branch that has refuted one wait for the next round.
  void block(const Step &branch) { obstacles.insert({branch.site, branch.target}); }
  bool isBlocked(const Candidate &candidate) const {
    return llvm::any_of(candidate.stem, [&](const Step &step) {
      return step.kind == Step::Kind::Branch && obstacles.contains({step.site, step.target});
    });
  }

  /// A run to this place was refuted. Returns whether there is room for what it teaches.
  bool takeLesson(Site place) {
    attempts[place] = attemptLimit;
    deadline = std::min(deadline, budget.spent() + (budget.spent() - start));
    return lessons++ < lessonLimit;
  }
  bool hasLessons() const { return lessons > 0; }

private:
  /// How many doubtful runs to one place are looked at.
  static constexpr unsigned attemptLimit = 3;
  /// After so many refuted runs a round has taught enough.
  static constexpr unsigned lessonLimit = 12;

  const Budget &budget;
  uint64_t start;
  bool isSurvey;
  uint64_t deadline = UINT64_MAX;
  unsigned lessons = 0;
  llvm::DenseMap<Site, unsigned> attempts;
  llvm::DenseSet<std::pair<Site, InstructionId>> obstacles;
};

} // namespace caretaker
