#include "verify/Hunter.h"

#include "automata/Search.h"
#include "support/Format.h"

#include <llvm/ADT/ScopeExit.h>

namespace caretaker {

/// The shares of an instance's budget for one hunt, and after which no other starts.
constexpr uint64_t huntDivisor = 150;
constexpr uint64_t allHuntsDivisor = 150;
constexpr unsigned huntRoundLimit = 40;

Hunter::Hunter(const Question &question, Precision initial, Solver &solver, Budget &budget, Log log)
    : question(question), solver(solver), budget(budget), log(std::move(log)),
      precision(std::move(initial)) {}

Question Hunter::corridorOf(const Candidate &candidate) const {
  Question narrow = question;
  narrow.corridor.clear();
  for (const Step &step : candidate.stem)
    if (step.kind == Step::Kind::Start)
      llvm::erase_if(narrow.entries,
                     [&](Entry entry) { return entry.function != step.call.callee; });
    else if (step.kind == Step::Kind::Call && step.choice)
      narrow.corridor.insert(step.call.callee);
  return narrow;
}

llvm::Expected<std::optional<JudgedRun>> Hunter::hunt(const Candidate &refuted, Site place,
                                                      const std::vector<Reader> &readers,
                                                      bool followsOrigin) {
  uint64_t start = budget.spent(), limit = start + budget.remaining();
  std::optional<JudgedRun> plausible;
  if (used > limit / allHuntsDivisor || !tried.insert(place).second)
    return std::nullopt;
  auto charge = llvm::make_scope_exit([&] { used += budget.spent() - start; });

  Question narrow = corridorOf(refuted);
  Candidate candidate = refuted;
  bool isFaultSpared = false;
  for (unsigned round = 0, enterings = 0; round < huntRoundLimit; ++round) {
    precision.guide.clear();
    for (const Step &step : candidate.stem)
      precision.guide.insert({step.site, step.target});
    std::unique_ptr<ProgramArena> arena = ProgramArena::make(narrow, precision, budget, &solver);
    Product product(*arena, readers, followsOrigin, budget);
    RunSearch search(product, budget);
    CARETAKER_TAKE(StateId state, search.nextState());
    while (state && product.violation(state) != place) {
      if (budget.spent() - start > limit / huntDivisor)
        return plausible;
      CARETAKER_TAKE(state, search.nextState());
    }
    if (!state && (narrow.corridor.empty() || !isFaultSpared))
      return std::nullopt;
    // Only the way there was closed, and there may be another.
    if (!state) {
      narrow.entries = question.entries;
      narrow.corridor.clear();
      continue;
    }

    CARETAKER_TAKE(Run run, search.runTo(state));
    candidate.stem = stepsOf(*arena, run);
    CARETAKER_TAKE(Judgement judgement, judge(*arena, candidate, {enterings < enteringLimit},
                                              precision, solver, budget));
    log(fmt::format("after {} steps, a nearby run {}", budget.spent() - start,
                    judgement.reason.empty() ? "is feasible" : "is in doubt: " + judgement.reason));
    isFaultSpared = judgement.sparesTheFault || judgement.isPlausible;
    enterings += judgement.isPlausible;
    // A run that rests on a guess would stay in doubt even if its way were open.
    if (judgement.kind == Judgement::Kind::Doubtful || judgement.restsOnGuess)
      return std::nullopt;
    if (judgement.kind == Judgement::Kind::Feasible)
      return JudgedRun{std::move(candidate), std::move(judgement)};
    if (judgement.isPlausible)
      plausible = {candidate, std::move(judgement)};
    else if (!judgement.sparesTheFault)
      plausible.reset();
  }
  return plausible;
}

} // namespace caretaker
