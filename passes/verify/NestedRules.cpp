#include "verify/NestedRules.h"

#include "abstract/Schedules.h"
#include "abstract/Slice.h"
#include "chains/BadLimits.h"
#include "higher/Generator.h"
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
      next.horizon = std::max(next.horizon, horizonForLoops);
      return fmt::format(
          "this run steps the schedule '{}' forever, and it is not known whether the "
          "rule is broken with the generator's own letters",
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
