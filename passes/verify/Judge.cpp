#include "verify/Judge.h"

#include "support/Format.h"
#include "verify/NestedRules.h"
#include "verify/replay/LongLoops.h"
#include "verify/replay/Narrate.h"
#include "verify/replay/Refinement.h"
#include "verify/replay/Scene.h"

namespace caretaker {

/// A loop is replayed this often. The first turn may be special and the last feeds no other, so
/// the two in between are compared.
constexpr size_t loopTurns = 4;
/// The function that makes a call, and two above it, in case it is a wrapper.
constexpr uint32_t framesLookedInto = 3;

/// The events of the loop's third turn whose values are not those of the second, new symbols aside.
static std::vector<EventId> changingEvents(const RunPath &path, const PathSlice &slice,
                                           Replay &replay, const Candidate &candidate) {
  auto startOf = [&](size_t turn) {
    return path.eventsBefore[candidate.stem.size() + turn * candidate.loop.size()];
  };
  auto symbolsBefore = [&](size_t turn) { return replay.symbolsBefore[EventId(startOf(turn))]; };
  uint32_t firstShifted = symbolsBefore(0);
  uint32_t shift = symbolsBefore(2) - symbolsBefore(1);
  Terms &terms = replay.terms;

  std::vector<EventId> changing;
  for (size_t earlier = startOf(1), later = startOf(2); later < startOf(3); ++earlier, ++later) {
    TermId before = replay.values[EventId(earlier)].term;
    TermId after = replay.values[EventId(later)].term;
    if (!slice.isNeeded[EventId(later)] || !before || !after || before == after)
      continue;
    TermId shifted = terms.rewrite(before, [&](TermId id) {
      const Term &symbol = terms[id];
      return symbol.value < firstShifted
                 ? id
                 : terms.symbol(symbol.sort, symbol.width, symbol.value + shift);
    });
    if (shifted != after && !(terms[before].isSymbol() && terms[after].isSymbol()))
      changing.push_back(EventId(later));
  }
  return changing;
}

std::vector<Step> stepsOf(const ProgramArena &arena, const Run &run) {
  using Kind = Step::Kind;
  std::vector<Step> steps;
  std::vector<Site> openCalls;
  for (const Move &move : run) {
    Step &step = steps.emplace_back(arena.step(move.label));
    if (!arena.slice().question().sharesCallbacks)
      continue;
    if (step.call.cause == Cause::Callback)
      step.site = step.call.site = openCalls.back();
    else if (step.kind == Kind::Call)
      openCalls.push_back(step.site);
    else if (step.kind == Kind::Return || step.kind == Kind::Unwind)
      openCalls.pop_back();
  }
  return steps;
}

static std::string placeOf(const ProgramIndex &index, const Event &event) {
  SourcePoint point = pointOf(index, event.step);
  return point.file.empty() ? "the end" : fmt::format("{}:{}", point.file, point.line);
}

static bool isRefutedAtScene(const Question &question, const RunPath &path, const Replay &replay,
                             const Feasibility &feasibility) {
  Scene scene(path, 1);
  if (question.startsWithoutObject())
    scene.first = scene.firstCall;
  for (const std::vector<size_t> &core : feasibility.cores)
    for (size_t member : core)
      if (EventId id = replay.constraints[member].event;
          scene.contains(id) && path.events[id].depth <= scene.depth)
        return true;
  return false;
}

/// Whether all calls that may have the object are in the function that makes it.
static bool staysInOneFunction(const Slice &sliced) {
  Site birth = sliced.question().instance.birth.site;
  return birth && llvm::all_of(sliced.observed(), [&](const Invocation &call) {
           return call.site.function == birth.function;
         });
}

llvm::Expected<Judgement> judge(const ProgramArena &arena, const Candidate &candidate,
                                JudgeOptions options, Precision &next, Solver &solver,
                                Budget &budget) {
  const Slice &sliced = arena.slice();
  const Question &question = sliced.question();
  const ProgramIndex &index = *question.index;
  std::vector<Step> run = candidate.stem;
  for (size_t turn = 0; turn < loopTurns; ++turn)
    llvm::append_range(run, candidate.loop);
  CARETAKER_TAKE(RunPath path, expandRun(question, run, budget));
  CARETAKER_TAKE(PathSlice slice, slicePath(path, sliced, budget));
  CARETAKER_TAKE(std::unique_ptr<Replay> replay, replayPath(question, path, slice, budget));
  auto feasibility = std::make_unique<Feasibility>(*replay, solver, budget);
  bool isLasso = !candidate.loop.empty();
  if (!feasibility->cores.empty() && !isLasso) {
    CARETAKER_TAKE(std::unique_ptr<Replay> longer,
                   replayWithLongLoops(question, path, slice, *replay, budget));
    if (auto other = longer ? std::make_unique<Feasibility>(*longer, solver, budget) : nullptr;
        other && other->cores.empty() && !other->isUndecided) {
      feasibility = std::move(other);
      replay = std::move(longer);
    }
  }
  if (budget.exhausted())
    return budget.error("checking a run");

  Judgement judgement{.restsOnGuess = static_cast<bool>(replay->guess)};
  judgement.finding =
      narrate(question, path, *replay, *feasibility,
              isLasso ? path.eventsBefore[candidate.stem.size() + candidate.loop.size()]
                      : path.events.size(),
              isLasso ? EventId(path.eventsBefore[candidate.stem.size()]) : EventId());
  if (!judgement.finding.trace.empty())
    judgement.finding.point = judgement.finding.trace.back().point;
  auto conclude = [&](bool isRefined, std::string doubt) {
    judgement.kind = isRefined       ? Judgement::Kind::Refined
                     : doubt.empty() ? Judgement::Kind::Feasible
                                     : Judgement::Kind::Doubtful;
    judgement.reason = std::move(doubt);
    return std::move(judgement);
  };

  Refinement refinement(index, path, *replay, sliced.precision(), next);
  Scene surroundings(path, staysInOneFunction(sliced) ? 1 : framesLookedInto);
  auto isNear = [&](EventId id) { return !question.isLarge() || surroundings.contains(id); };
  auto bearsOnFault = [&](EventId id) { return isNear(id) || !question.startsWithoutObject(); };
  bool isRefined = refinement.enterDivertingCalls(bearsOnFault);
  if (!feasibility->cores.empty()) {
    judgement.obstacle =
        path.events[replay->constraints[*llvm::max_element(feasibility->cores.front())].event].step;
    judgement.failsOnTheWay = !isRefutedAtScene(question, path, *replay, *feasibility);
    judgement.sparesTheFault =
        judgement.failsOnTheWay && question.isLarge() && question.startsWithoutObject();
    auto isAboutObject = [&](size_t member) {
      return path.events[replay->constraints[member].event].step.objectSlots != 0;
    };
    for (const std::vector<size_t> &core : feasibility->cores)
      if (options.seeksProof && llvm::any_of(core, isAboutObject))
        judgement.mistakesObject |= refinement.learnFrom(core);
    isRefined |= judgement.mistakesObject;
    if (!judgement.mistakesObject)
      for (const std::vector<size_t> &core : feasibility->cores)
        isRefined |= refinement.learnFrom(core);
    const Event &event = path.events[replay->constraints[feasibility->cores.front().front()].event];
    return conclude(
        isRefined || refinement.tryHarder(),
        fmt::format("this run cannot get past {}, but others like it were not ruled out",
                    placeOf(index, event)));
  }
  const char *unentered = "it rests on functions that were not looked into";
  isRefined |= refinement.enterCalls(replay->keepers);
  if (isRefined || (replay->guess && refinement.enterSmallCalls(slice.influentialCalls)))
    return conclude(true, unentered);
  CARETAKER_TAKE(std::string unscheduled, doubtSchedules(question, candidate, next, budget));
  if (!unscheduled.empty())
    return conclude(next.horizon > sliced.precision().horizon, std::move(unscheduled));
  if (feasibility->isUndecided)
    return conclude(false, "Z3 is not installed, or could not decide whether this run is possible");
  if (replay->guess)
    return conclude(false, fmt::format("it is not known which object is meant at {}",
                                       placeOf(index, path.events[replay->guess])));
  if (std::vector<EventId> changing =
          isLasso ? changingEvents(path, slice, *replay, candidate) : std::vector<EventId>();
      !changing.empty())
    return conclude(
        refinement.learnFiniteLoops(changing.front()) ||
            refinement.enterSmallCalls(slice.influentialCalls) ||
            refinement.learnFromValues(changing) || refinement.tryHarder(),
        fmt::format("it is not known whether the loop that changes the value at {} ends",
                    placeOf(index, path.events[changing.front()])));
  judgement.isPlausible =
      options.mayEnterMore && (refinement.enterSmallCalls(slice.influentialCalls, isNear) ||
                               refinement.enterDivertingCalls(std::not_fn(bearsOnFault)));
  return conclude(judgement.isPlausible, judgement.isPlausible ? unentered : "");
}

} // namespace caretaker
