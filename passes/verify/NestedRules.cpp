#include "verify/NestedRules.h"

#include "abstract/Schedules.h"
#include "abstract/Slice.h"
#include "chains/BadLimits.h"
#include "higher/Generator.h"
#include "higher/rounds/ParameterGame.h"
#include "spec/Property.h"
#include "spec/nested/StackLimit.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// The arena is copied for each firing up to the horizon.
constexpr uint32_t farthestHorizon = 1024;
/// How far to look before giving up on a run that steps a schedule forever. No horizon settles such
/// a run, but one may show that the program never gets to it.
constexpr uint32_t horizonForLoops = 32;

/// A run that steps a schedule forever, as an automaton on the schedule's letters: it accepts those
/// with which the run breaks the first word's rule.
class ScheduledLasso {
public:
  /// Whether nothing else about the run can depend on the letters, and its word is all that counts.
  static bool suits(const Question &question) {
    const RuleWord &word = *question.watches.front();
    auto usesSchedule = [](const RuleWord *one) {
      return !one->rule().property->schedules.empty();
    };
    return question.permissions.empty() && word.rule().property->schedules.size() == 1 &&
           llvm::count_if(question.watches, usesSchedule) == 1 && word.depthBounds().empty() &&
           word.rule().object.empty();
  }

  ScheduledLasso(const Question &question, const WatchedSchedule &watched,
                 const Candidate &candidate, Budget &budget)
      : question(question), watched(watched), steps(candidate.stem), loopStart(steps.size()),
        breaking(question.watches.front()->breakingWords(budget)), budget(budget) {
    llvm::append_range(steps, candidate.loop);
    staysOpen.resize(steps.size());
    std::vector<size_t> open;
    for (auto [index, step] : llvm::enumerate(steps)) {
      if (step.kind == Step::Kind::Call)
        open.push_back(index);
      if (step.kind != Step::Kind::Return && step.kind != Step::Kind::Unwind)
        continue;
      isNested &= !open.empty() && (index < loopStart || open.back() >= loopStart);
      if (!open.empty())
        open.pop_back();
    }
    for (size_t index : open)
      staysOpen[index] = true;
  }

  /// Eve picks the automaton's run as her outputs. She knows the whole sequence, so she wins just
  /// if there is an accepting one.
  llvm::Expected<bool> breaksRule() {
    if (!isNested)
      return false;
    const StackMachine &generator = watched.schedule().generator;
    IdVector<StateId, std::vector<std::vector<StateId>>> choices;
    size_t mostChoices = 1;
    for (points.intern({}); choices.size() < points.size() && budget.spend();) {
      StateId point(choices.size());
      choices.emplace_back();
      for (LetterId letter : generator.letters.ids())
        mostChoices =
            std::max(mostChoices, choices.back().emplace_back(after(point, letter)).size());
    }
    if (!budget.spend(choices.size() * generator.letters.size() * mostChoices))
      return budget.error("checking a run against its schedule");

    RoundCondition condition{
        {generator.letters, {""}, std::vector<std::string>(mostChoices)}, {}, {}};
    StateId sink(choices.size());
    choices.emplace_back(generator.letters.size());
    for (StateId point : choices.ids()) {
      condition.priorities.add(point != sink && points[point].hasAccepted ? 0 : 1);
      condition.successors.emplace_back();
      for (std::vector<StateId> &targets : choices[point]) {
        targets.resize(mostChoices, sink);
        llvm::append_range(condition.successors.back(), targets);
      }
    }
    CARETAKER_TAKE(Solved solved, solveParameterGame(generator, condition, {budget}));
    return solved.winner == Player::Eve;
  }

private:
  /// The next step, and the rule's automaton with the symbols of the calls that will return. It has
  /// no state before the generator's first letter, which no firing brings.
  struct Point {
    size_t step = 0;
    StateId state;
    std::vector<SymbolId> stack;
    /// Since the firing before.
    bool hasAccepted = false;

    bool operator==(const Point &) const = default;
    friend llvm::hash_code hash_value(const Point &point) {
      return hashOf(point.step, point.state, ValueHash()(point.stack), point.hasAccepted);
    }
  };
  using Points = Interner<StateId, Point>;

  void read(Point point, LetterId letter, Points &out) {
    size_t index =
        std::exchange(point.step, point.step + 1 < steps.size() ? point.step + 1 : loopStart);
    if (!letter) {
      out.intern(std::move(point));
      return;
    }
    LetterKind kind = breaking->alphabet()[letter].kind;
    SymbolId top = kind == LetterKind::Return ? point.stack.back() : SymbolId();
    if (kind == LetterKind::Return)
      point.stack.pop_back();
    llvm::SmallVector<Successor> successors;
    breaking->read(point.state, letter, top, successors);
    for (Successor successor : successors) {
      Point next = point;
      next.state = successor.target;
      next.hasAccepted |= breaking->isAccepting(next.state);
      if (kind == LetterKind::Call && !staysOpen[index])
        next.stack.push_back(successor.pushed);
      budget.spend(1 + next.stack.size() / 16);
      out.intern(std::move(next));
    }
  }

  /// The points after the next firing, if that brings the letter.
  std::vector<StateId> after(StateId from, LetterId next) {
    Point start = points[from];
    start.hasAccepted = false;
    Points reached;
    if (start.state)
      reached.intern(start);
    else
      for (StateId initial : breaking->initialStates())
        reached.intern({0, initial, {}, false});
    for (bool hasFired = !start.state; !hasFired && reached.size() > 0 && budget.spend();) {
      const Step &step = steps[reached[StateId(0)].step];
      LetterId letter = letterOf(question, 0, watched.withLetter(step, next), 0);
      Points before = std::exchange(reached, {});
      for (size_t index = 0; index < before.size(); ++index)
        read(before[StateId(index)], letter, reached);
      hasFired = watched.isFiredBy(step);
    }
    std::vector<StateId> result;
    for (size_t index = 0; index < reached.size(); ++index)
      result.push_back(points.intern(reached[StateId(index)]));
    return result;
  }

  const Question &question;
  const WatchedSchedule &watched;
  std::vector<Step> steps;
  size_t loopStart;
  /// The loop returns only from calls that it makes.
  bool isNested = true;
  std::vector<bool> staysOpen;
  std::unique_ptr<BuchiVpa> breaking;
  Budget &budget;
  Points points;
};

} // namespace

llvm::Expected<std::optional<Lasso>> findBrokenLimit(const ProgramArena &arena, Product &product,
                                                     llvm::ArrayRef<Reader> readers,
                                                     Budget &budget) {
  const Question &question = arena.slice().question();
  const Property &property = *question.watches.front()->rule().property;
  auto letterOf = [&](const Move &push) {
    for (LetterId letter : property.atomOfLetter.ids())
      if (matchesAny(question, 0, arena.step(push.label),
                     property.atoms[property.atomOfLetter[letter]].patterns))
        return letter;
    return LetterId();
  };
  bool needsFairness = llvm::any_of(readers, [](const Reader &reader) { return reader.automaton; });
  auto isFair = [&](const Move &move) { return !needsFairness || product.isAccepting(move); };
  return findBadLimit(product, {letterOf, isFair}, property.limit->chain, budget);
}

llvm::Expected<std::string> doubtSchedules(const Question &question, const Candidate &candidate,
                                           Precision &next, Budget &budget) {
  for (const WatchedSchedule &watched : WatchedSchedule::allOf(question)) {
    const Schedule &schedule = watched.schedule();
    auto fires = [&](const Step &step) { return watched.isFiredBy(step); };
    if (llvm::any_of(candidate.loop, fires)) {
      if (ScheduledLasso::suits(question)) {
        CARETAKER_TAKE(bool isBroken,
                       ScheduledLasso(question, watched, candidate, budget).breaksRule());
        if (isBroken)
          return "";
      }
      next.horizon = std::max(next.horizon, horizonForLoops);
      return fmt::format("this run steps the schedule '{}' forever, and it is not known whether it "
                         "or one like it breaks the rule with the generator's own letters",
                         schedule.name);
    }
    auto firings = static_cast<uint32_t>(llvm::count_if(candidate.stem, fires));
    CARETAKER_TAKE(std::vector<LetterId> letters,
                   generatePrefix(schedule.generator, firings + 2, budget));
    uint32_t fired = 0;
    for (const Step &step : llvm::concat<const Step>(candidate.stem, candidate.loop)) {
      if (watched.agrees(step, letters[fired + 1]) == false) {
        next.horizon = std::max(next.horizon, std::min(2 * fired + 2, farthestHorizon));
        return fmt::format("this run needs another letter at step {} of the schedule '{}', which "
                           "is followed exactly for only {} steps",
                           fired + 1, schedule.name, farthestHorizon);
      }
      fired += fires(step);
    }
  }
  return "";
}

} // namespace caretaker
