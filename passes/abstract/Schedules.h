#pragma once

#include "abstract/ProgramArena.h"
#include "spec/nested/Schedule.h"

namespace caretaker {

/// Whether a call or a denial matches one of the patterns of the word `watch`.
bool matchesAny(const Question &question, size_t watch, const Step &step,
                llvm::ArrayRef<const Pattern *> patterns);

/// One of the schedules that a question's words use, as the steps of a run show it.
class WatchedSchedule {
public:
  /// Each once, however many words use it. The question must outlive them.
  static std::vector<WatchedSchedule> allOf(const Question &question);

  const Schedule &schedule() const { return *declared; }
  bool isFiredBy(const Step &step) const;
  /// Whether the step's tests of the schedule come out as they do when the next firing brings the
  /// letter. Nothing if it makes none.
  std::optional<bool> agrees(const Step &step, LetterId next) const;
  /// The step with the tests of the first word coming out that way.
  Step withLetter(Step step, LetterId next) const;

private:
  WatchedSchedule(const Question &question, size_t watch, const Schedule &declared)
      : question(&question), watch(watch), declared(&declared) {}

  const Question *question;
  size_t watch;
  const Schedule *declared;
};

/// Leaves out the runs of the arena that disagree with the first `horizon` firings of a schedule,
/// or that take one firing for two letters. Later firings may bring any letter.
std::unique_ptr<ProgramArena> withSchedules(std::unique_ptr<ProgramArena> arena, uint32_t horizon,
                                            Budget &budget);

} // namespace caretaker
