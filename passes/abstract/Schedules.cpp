#include "abstract/Schedules.h"

#include "abstract/Slice.h"
#include "higher/Generator.h"
#include "spec/Property.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

llvm::ArrayRef<const Pattern *> testsOf(const Question &question, size_t watch, const Step &step,
                                        PositionKind kind) {
  ClassId subject = subjectOf(question, watch, step);
  return subject ? question.watches[watch]->tests(subject, kind)
                 : llvm::ArrayRef<const Pattern *>();
}

class ScheduledArena final : public ProgramArena {
public:
  ScheduledArena(std::unique_ptr<ProgramArena> arena, std::vector<WatchedSchedule> schedules,
                 uint32_t horizon, Budget &budget)
      : arena(std::move(arena)), schedules(std::move(schedules)), horizon(horizon), budget(budget) {
    // If the budget runs out here, no conclusion is drawn from the arena.
    for (const WatchedSchedule &watched : this->schedules)
      prefixes.push_back(llvm::expectedToStdOptional(
                             generatePrefix(watched.schedule().generator, horizon + 1, budget))
                             .value_or(std::vector<LetterId>(horizon + 1, LetterId(0))));
  }

  StateId initial() override {
    return states.intern({arena->initial(), progresses.intern(Progress(schedules.size()))});
  }
  Player owner(StateId state) override { return arena->owner(states[state].first); }
  Priority priority(StateId state) override { return arena->priority(states[state].first); }
  bool mayPop(StateId state) override { return arena->mayPop(states[state].first); }
  bool hasObject(StateId state) const override { return arena->hasObject(states[state].first); }
  const Step &step(LabelId label) const override { return arena->step(label); }
  const Slice &slice() const override { return arena->slice(); }

  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    llvm::SmallVector<Move> offered;
    arena->moves(states[state].first, offered);
    follow(state, offered, out);
  }

  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    llvm::SmallVector<Move> offered;
    arena->pops(states[state].first, top, offered);
    follow(state, offered, out);
  }

private:
  /// For each schedule, the firings so far, up to the horizon; and beyond it, the next letter if a
  /// test has already shown it.
  using Progress = llvm::SmallVector<std::pair<uint32_t, LetterId>, 1>;
  using ProgressId = Id<struct ScheduleProgressTag>;

  void advance(size_t index, const Step &step, Progress progress,
               std::vector<Progress> &out) const {
    const WatchedSchedule &watched = schedules[index];
    auto [firings, known] = progress[index];
    if (firings < horizon)
      known = prefixes[index][firings + 1];
    bool fires = watched.isFiredBy(step);
    for (LetterId next : watched.schedule().generator.letters.ids()) {
      std::optional<bool> agrees = watched.agrees(step, next);
      if ((known && next != known) || agrees == false)
        continue;
      if (fires)
        progress[index] = {std::min(firings + 1, horizon), {}};
      else if (agrees && firings == horizon)
        progress[index].second = next;
      if (!llvm::is_contained(out, progress))
        out.push_back(progress);
    }
  }

  void follow(StateId state, llvm::ArrayRef<Move> offered, llvm::SmallVectorImpl<Move> &out) {
    for (Move move : offered) {
      std::vector<Progress> ways{progresses[states[state].second]};
      for (size_t index = 0; index < schedules.size(); ++index)
        for (Progress &way : std::exchange(ways, {}))
          advance(index, arena->step(move.label), std::move(way), ways);
      budget.spend(ways.size());
      StateId target = move.target;
      for (Progress &way : ways) {
        move.target = states.intern({target, progresses.intern(std::move(way))});
        out.push_back(move);
      }
    }
  }

  std::unique_ptr<ProgramArena> arena;
  std::vector<WatchedSchedule> schedules;
  uint32_t horizon;
  Budget &budget;
  std::vector<std::vector<LetterId>> prefixes;
  Interner<ProgressId, Progress> progresses;
  Interner<StateId, std::pair<StateId, ProgressId>> states;
};

} // namespace

bool matchesAny(const Question &question, size_t watch, const Step &step,
                llvm::ArrayRef<const Pattern *> patterns) {
  if ((step.kind != Step::Kind::Call && step.kind != Step::Kind::Denied) || !step.call.callee)
    return false;
  llvm::ArrayRef<const Pattern *> tests = testsOf(question, watch, step, *step.position());
  PatternKind kind = step.kind == Step::Kind::Call ? PatternKind::Call : PatternKind::Denied;
  return llvm::any_of(patterns, [&](const Pattern *pattern) {
    if (!pattern->testsData())
      return pattern->kind == kind &&
             pattern->matchesName(question.index->function(step.call.callee).name);
    const auto *test = llvm::find(tests, pattern);
    return test != tests.end() && (step.matchedIn(watch) >> (test - tests.begin()) & 1) != 0;
  });
}

std::vector<WatchedSchedule> WatchedSchedule::allOf(const Question &question) {
  std::vector<WatchedSchedule> all;
  for (auto [watch, word] : llvm::enumerate(question.watches))
    for (const std::shared_ptr<const Schedule> &schedule : word->rule().property->schedules)
      if (llvm::none_of(all, [&](const WatchedSchedule &other) {
            return other.declared->key == schedule->key;
          }))
        all.push_back({question, watch, *schedule});
  return all;
}

bool WatchedSchedule::isFiredBy(const Step &step) const {
  return matchesAny(*question, watch, step, declared->steps);
}

std::optional<bool> WatchedSchedule::agrees(const Step &step, LetterId next) const {
  std::optional<bool> result;
  auto compare = [&](PositionKind kind, llvm::ArrayRef<TestMask> matched) {
    for (size_t word = 0; word < question->watches.size(); ++word)
      for (auto [bit, test] : llvm::enumerate(testsOf(*question, word, step, kind)))
        if (LetterId asked = declared->letterTestedBy(*test))
          result = result != false &&
                   (asked == next) == (!matched.empty() && (matched[word] >> bit & 1) != 0);
  };
  if (step.kind == Step::Kind::Call || step.kind == Step::Kind::Denied) {
    compare(*step.position(), step.matched);
  } else if (step.kind == Step::Kind::Offer &&
             question->permissions[step.permission]->kind != Permission::Kind::InsertAfter) {
    compare(PositionKind::Call, step.matched);
    compare(PositionKind::Denied, step.matchedIfDenied);
  }
  return result;
}

Step WatchedSchedule::withLetter(Step step, LetterId next) const {
  if (!step.position())
    return step;
  step.matched.resize(question->watches.size());
  for (auto [bit, test] : llvm::enumerate(testsOf(*question, 0, step, *step.position())))
    if (LetterId asked = declared->letterTestedBy(*test))
      step.matched[0] = (step.matched[0] & ~(TestMask(1) << bit)) | TestMask(asked == next) << bit;
  return step;
}

std::unique_ptr<ProgramArena> withSchedules(std::unique_ptr<ProgramArena> arena, uint32_t horizon,
                                            Budget &budget) {
  std::vector<WatchedSchedule> schedules = WatchedSchedule::allOf(arena->slice().question());
  if (schedules.empty())
    return arena;
  return std::make_unique<ScheduledArena>(std::move(arena), std::move(schedules), horizon, budget);
}

} // namespace caretaker
