#include "verify/Prover.h"

#include "abstract/CountedLoops.h"
#include "abstract/FarCalls.h"
#include "abstract/Slice.h"
#include "automata/Search.h"
#include "spec/Property.h"
#include "support/Format.h"
#include "verify/Hunter.h"
#include "verify/LocalProof.h"
#include "verify/NestedRules.h"
#include "verify/Patience.h"
#include "verify/Product.h"
#include "verify/Round.h"
#include "verify/Z3Solver.h"
#include "verify/replay/Narrate.h"

namespace caretaker {
namespace {

/// Proofs have taken at most a third of this; beyond it refinement is chasing something endless.
constexpr unsigned roundLimit = 100;

class Prover {
public:
  Prover(const Question &question, bool isSpoilt, Solver &solver, Budget &budget, const Log &note)
      : question(question), word(*question.watches.front()), solver(solver), budget(budget),
        note(note), patience(question, isSpoilt, budget), precision(initialPrecision(question)) {
    for (const RuleWord *watched : question.watches)
      monitors.push_back(watched->monitor(budget));
  }

  void take(const Precision &hint) {
    precision.tracked.insert(hint.tracked.begin(), hint.tracked.end());
    precision.entered.insert(hint.entered.begin(), hint.entered.end());
    precision.asksSolver.insert(hint.asksSolver.begin(), hint.asksSolver.end());
    precision.levels.insert(hint.levels.begin(), hint.levels.end());
  }

  llvm::Error run() {
    if (!word.rule().isStackBounded)
      CARETAKER_TRY(proveNoBadPrefix());
    if (!word.rule().isStackBounded && (word.isSafety() || !outcome.findings.empty()))
      return llvm::Error::success();
    question.sharesCallbacks = false;
    for (auto [watch, watched] : llvm::enumerate(question.watches))
      automata.push_back(watch == 0            ? watched->breakingWords(budget)
                         : watched->isSafety() ? nullptr
                                               : watched->keepingWords(budget));
    return refineUntilSettled([&] { return findBadLasso(); });
  }

  /// Ends the work, with the runs that refinement had no time to question as findings.
  void giveUp(llvm::Error failure) {
    outcome.doubt = llvm::toString(std::move(failure));
    for (auto &[place, finding] : plausible)
      outcome.findings.push_back(std::move(finding));
  }

  Outcome finish() {
    if (hasRefined && outcome.isProof())
      outcome.precision = std::move(precision);
    return std::move(outcome);
  }

private:
  /// Other threads are left out at first: most faults need none, and their writes blur everything.
  llvm::Error proveNoBadPrefix() {
    question.isUndisturbed = true;
    question.sharesCallbacks = true;
    question.followsOneEpisode = question.instance.kind == Instance::Kind::Address &&
                                 question.watches.size() == 1 && word.isSafety() &&
                                 word.hasSeparateEpisodes();
    safeStates = safeStatesOf(question);
    // Once an episode is over, the run that has not yet taken up the object can do the same.
    if (question.followsOneEpisode)
      safeStates.set(monitors.front()->initial().index());
    CARETAKER_TRY(searchCorridor());
    CARETAKER_TRY(refineUntilSettled([&] { return findBadPrefixes(); }));
    question.isUndisturbed = false;
    if (!arena->slice().readsSharedMemory())
      return llvm::Error::success();
    if (question.isLarge() && !outcome.findings.empty())
      return llvm::make_error<Undecided>(
          "runs on which another thread or a handler writes were not searched");
    note("now other threads and handlers may write, too");
    patience.expectDisturbance();
    return refineUntilSettled([&] { return findBadPrefixes(); });
  }

  /// Where most of the slice only leads to a dispatcher, refinement first keeps to the rest, where
  /// its rounds are far shorter. Fails with a doubt that a search of the whole would only repeat.
  llvm::Error searchCorridor() {
    if (question.isLarge())
      question.corridor = FarCalls(Slice(question, precision)).corridor();
    if (question.corridor.empty())
      return llvm::Error::success();
    note(fmt::format("at first only {} functions are searched", question.corridor.size()));
    CARETAKER_TRY(refineUntilSettled([&] { return findBadPrefixes(); }));
    if (!outcome.doubt.empty() && closedWays.empty())
      return llvm::make_error<Undecided>(outcome.doubt);
    question.corridor.clear();
    outcome.doubt.clear();
    hasSurveyed = false;
    patience.restart();
    return llvm::Error::success();
  }

  /// Runs `round`, which returns whether it wants another, on ever more precise arenas.
  llvm::Error refineUntilSettled(llvm::function_ref<llvm::Expected<bool>()> round) {
    std::string earlierDoubt = outcome.doubt;
    for (unsigned count = 0; count < roundLimit; ++count) {
      arena = ProgramArena::make(question, precision, budget, &solver);
      outcome.doubt = earlierDoubt;
      CARETAKER_TAKE(bool isRefined, round());
      note(fmt::format("round {} is over after {} steps in all; {} values are tracked", count + 1,
                       budget.spent(), precision.tracked.size()));
      if (!isRefined) {
        plausible.clear();
        return llvm::Error::success();
      }
      hasRefined = true;
      patience.noteSetback();
    }
    return llvm::make_error<Undecided>(
        fmt::format("{} rounds of refinement did not settle it", roundLimit));
  }

  std::vector<Reader> assumptionMonitors() const {
    std::vector<Reader> readers;
    for (size_t watch = 1; watch < monitors.size(); ++watch)
      readers.push_back({.watch = watch, .monitor = monitors[watch].get(), .isAssumption = true});
    return readers;
  }

  /// For a run that ends or loops: the last step that had the object, else the loop's first letter.
  const Step *culpritOf(const Candidate &candidate) const {
    const Step &last = candidate.loop.empty() ? candidate.stem.back() : candidate.loop.back();
    if (last.kind == Step::Kind::End) {
      auto birth = llvm::find_if(candidate.stem, [](const Step &step) { return step.isBirth; });
      auto use = llvm::find_if(llvm::reverse(candidate.stem),
                               [](const Step &step) { return step.objectSlots; });
      return birth != candidate.stem.end()  ? &*birth
             : use != candidate.stem.rend() ? &*use
                                            : nullptr;
    }
    auto letter = llvm::find_if(candidate.loop, [&](const Step &step) {
      return step.position() && subjectOf(question, 0, step);
    });
    return letter != candidate.loop.end() ? &*letter : &last;
  }

  llvm::Expected<Judgement> examine(const Candidate &candidate, Site place, Precision &next) {
    size_t enteredBefore = next.entered.size();
    JudgeOptions options{.mayEnterMore = enterings[place] < enteringLimit,
                         .seeksProof =
                             question.isLarge() && !patience.isSpoilt() && outcome.isProof()};
    CARETAKER_TAKE(Judgement judgement, judge(*arena, candidate, options, next, solver, budget));
    enterings[place] += next.entered.size() > enteredBefore;
    return judgement;
  }

  /// May replace the candidate by a better run to the same place.
  llvm::Expected<Judgement> examineOrHunt(Candidate &candidate, Site place,
                                          const std::vector<Reader> &readers, Precision &next) {
    CARETAKER_TAKE(Judgement judgement, examine(candidate, place, next));
    if (!question.isLarge() || judgement.kind != Judgement::Kind::Refined ||
        judgement.restsOnGuess || judgement.mistakesObject)
      return judgement;
    uint64_t before = budget.spent();
    CARETAKER_TAKE(std::optional<JudgedRun> found,
                   hunter.hunt(candidate, place, readers, followsOrigin));
    patience.excuse(budget.spent() - before);
    if (!found)
      return judgement;
    candidate = std::move(found->candidate);
    return std::move(found->judgement);
  }

  Judgement::Kind record(const Candidate &candidate, Judgement judgement, Site place) {
    if (judgement.restsOnGuess)
      patience.noteGuess();
    if (const Step *culprit = culpritOf(candidate))
      judgement.finding.point = pointOf(*question.index, *culprit);
    note(fmt::format(
        "the run to {}:{} {}", judgement.finding.point.file, judgement.finding.point.line,
        judgement.reason.empty() ? "is feasible" : "is in doubt: " + judgement.reason));
    if (judgement.isPlausible)
      plausible[place] = judgement.finding;
    else if (!judgement.sparesTheFault)
      plausible.erase(place);
    if (judgement.kind == Judgement::Kind::Feasible) {
      outcome.findings.push_back(std::move(judgement.finding));
    } else if (judgement.kind == Judgement::Kind::Doubtful) {
      outcome.candidate = std::move(judgement.finding);
      outcome.doubt = std::move(judgement.reason);
      patience.noteSetback();
    } else if (outcome.doubt.empty()) {
      outcome.candidate = std::move(judgement.finding);
    }
    return judgement.kind;
  }

  /// Returns whether another round is wanted.
  llvm::Expected<bool> findBadPrefixes() {
    std::vector<Reader> readers = assumptionMonitors();
    readers.push_back({.monitor = monitors.front().get(),
                       .safeStates = safeStates.empty() ? nullptr : &safeStates});
    Product product(*arena, readers, followsOrigin, budget);
    RunSearch search(product, budget);
    Round round(budget, question.isLarge() && !std::exchange(hasSurveyed, true));
    while (round.goesOn()) {
      if (patience.isOver())
        return patience.error();
      CARETAKER_TAKE(StateId state, search.nextState());
      if (!state) {
        std::erase_if(plausible, [&](const auto &entry) { return !round.hasMet(entry.first); });
        break;
      }
      std::optional<Site> place = product.violation(state);
      if (!place || confirmed.contains(*place) || !round.attempt(*place))
        continue;
      CARETAKER_TAKE(Run run, search.runTo(state));
      Candidate candidate{stepsOf(*arena, run)};
      if (round.isBlocked(candidate))
        continue;
      CARETAKER_TAKE(Judgement::Kind kind, settle(candidate, *place, readers, round));
      if (kind == Judgement::Kind::Feasible && startsToFollowOrigin(candidate))
        return true;
    }
    if (budget.exhausted())
      return budget.error("searching the program");
    return round.hasLessons();
  }

  /// Confirms the run, or learns from it.
  llvm::Expected<Judgement::Kind> settle(Candidate &candidate, Site place,
                                         const std::vector<Reader> &readers, Round &round) {
    Precision taught = precision;
    CARETAKER_TAKE(Judgement judgement, examineOrHunt(candidate, place, readers, taught));
    if (question.isLarge() && judgement.kind == Judgement::Kind::Refined &&
        !judgement.failsOnTheWay)
      round.block(judgement.obstacle);
    if (judgement.failsOnTheWay)
      closedWays.insert(place);
    else if (judgement.kind != Judgement::Kind::Refined)
      closedWays.erase(place);
    Judgement::Kind kind = record(candidate, std::move(judgement), place);
    if (kind == Judgement::Kind::Feasible)
      confirmed.insert(place);
    if (kind == Judgement::Kind::Refined) {
      patience.noteSetback();
      if (round.takeLesson(place))
        precision = std::move(taught);
    }
    return kind;
  }

  bool startsToFollowOrigin(const Candidate &feasible) {
    if (feasible.stem.back().kind != Step::Kind::End ||
        question.instance.kind != Instance::Kind::Address || std::exchange(followsOrigin, true))
      return false;
    confirmed.insert(culpritOf(feasible) ? culpritOf(feasible)->site : Site());
    return true;
  }

  llvm::Expected<bool> findBadLasso() {
    if (patience.isOver())
      return patience.error();
    bool isStackRule = word.rule().isStackBounded;
    bool hasLimit = word.rule().property->limit != nullptr;
    std::vector<Reader> readers = assumptionMonitors();
    for (auto [watch, automaton] : llvm::enumerate(automata))
      if (automaton && !(isStackRule && readers.empty()) && !(hasLimit && watch == 0))
        readers.push_back(
            {.watch = watch, .automaton = automaton.get(), .isAssumption = watch != 0});
    bool seeksGrowth = readers.empty();
    if (!seeksGrowth && !hasLimit)
      for (Site test : precision.finiteLoops)
        readers.push_back({.finiteLoop = test});
    Product product(*arena, readers, false, budget);
    auto mayNestForever = [&](const Move &move) {
      return !isFiniteRecursion(*question.index, arena->step(move.label).call);
    };
    auto isAccepting = [&](const Move &move) { return product.isAccepting(move); };
    CARETAKER_TAKE(std::optional<Lasso> lasso,
                   hasLimit      ? findBrokenLimit(*arena, product, readers, budget)
                   : seeksGrowth ? findGrowingLasso(product, mayNestForever, budget)
                                 : findLasso(product, isAccepting, budget));
    if (budget.exhausted())
      return budget.error("searching the program");
    if (!lasso)
      return false;
    Candidate candidate{stepsOf(*arena, lasso->stem), stepsOf(*arena, lasso->loop)};
    CARETAKER_TAKE(Judgement judgement, examine(candidate, {}, precision));
    return record(candidate, std::move(judgement), {}) == Judgement::Kind::Refined;
  }

  Question question;
  const RuleWord &word;
  Solver &solver;
  Budget &budget;
  const Log &note;
  Patience patience;
  Precision precision;
  llvm::BitVector safeStates;
  std::map<Site, Finding> plausible;
  Hunter hunter{question, precision, solver, budget, note};
  bool hasSurveyed = false;
  bool hasRefined = false;
  Outcome outcome;
  std::unique_ptr<ProgramArena> arena;
  std::vector<std::unique_ptr<Monitor>> monitors;
  std::vector<std::unique_ptr<BuchiVpa>> automata;
  llvm::DenseSet<Site> confirmed;
  /// The places whose runs were refuted only on the way there, so that another way may do.
  llvm::DenseSet<Site> closedWays;
  llvm::DenseMap<Site, unsigned> enterings;
  /// Off until the end is known to be reached wrongly, since it multiplies the states.
  bool followsOrigin = false;
};

} // namespace

Outcome prove(const Question &question, bool isSpoilt, Budget &budget, const Log &log,
              const Precision &hint) {
  std::unique_ptr<Solver> solver = makeZ3Solver();
  if (provesLocally(question, *solver, budget, log))
    return {};
  Prover prover(question, isSpoilt, *solver, budget, log);
  prover.take(hint);
  if (llvm::Error failure = prover.run())
    prover.giveUp(std::move(failure));
  return prover.finish();
}

} // namespace caretaker
