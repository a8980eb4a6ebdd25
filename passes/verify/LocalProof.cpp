#include "verify/LocalProof.h"

#include "automata/Search.h"
#include "support/Format.h"
#include "verify/Judge.h"
#include "verify/Product.h"

namespace caretaker {

/// The attempt's share of the instance's budget.
constexpr uint64_t localDivisor = 300;

/// The question with runs that start at the confining functions; nothing if those runs would not
/// stand for all.
static std::optional<Question> localQuestion(const Question &whole,
                                             const Confinement &confinement) {
  const RuleWord &word = *whole.watches.front();
  Question local = whole;
  local.entries.clear();
  local.confinement = &confinement;
  local.sharesCallbacks = true;
  bool isNearer = false;
  for (FunctionId function : confinement.functions()) {
    // The callers' cleanup handlers would run.
    if (whole.index->endings(function).has(Behaviour::Flow::EndsThread))
      return std::nullopt;
    local.entries.push_back({function});
    isNearer |= llvm::none_of(whole.entries, [&](Entry own) { return own.function == function; });
  }
  return isNearer && word.isSafety() && word.ignoresPast() ? std::optional(std::move(local))
                                                           : std::nullopt;
}

static llvm::Expected<bool> refineLocally(const Question &question, Solver &solver, Budget &budget,
                                          uint64_t deadline) {
  const RuleWord &word = *question.watches.front();
  std::unique_ptr<Monitor> monitor = word.monitor(budget);
  llvm::BitVector safeStates = safeStatesOf(question);
  llvm::BitVector finalStates =
      word.safeStates([](const Pattern *test) { return test->objectSlots.empty(); });
  Reader reader{.monitor = monitor.get(), .safeStates = &safeStates, .finalStates = &finalStates};
  Precision precision = initialPrecision(question);
  while (true) {
    std::unique_ptr<ProgramArena> arena = ProgramArena::make(question, precision, budget, &solver);
    Product product(*arena, {reader}, false, budget);
    RunSearch search(product, budget);
    StateId state;
    do {
      if (budget.spent() > deadline)
        return false;
      CARETAKER_TAKE(state, search.nextState());
    } while (state && !product.violation(state));
    if (!state)
      return !budget.exhausted();
    CARETAKER_TAKE(Run run, search.runTo(state));
    CARETAKER_TAKE(Judgement judgement,
                   judge(*arena, {stepsOf(*arena, run)}, {.mayEnterMore = true, .seeksProof = true},
                         precision, solver, budget));
    if (judgement.kind != Judgement::Kind::Refined)
      return false;
  }
}

bool provesLocally(const Question &question, Solver &solver, Budget &budget, const Log &log) {
  if (!question.isLarge() || question.watches.size() != 1 || question.watchesRecursion)
    return false;
  std::optional<Confinement> confinement = Confinement::of(*question.index, question.instance);
  std::optional<Question> local =
      confinement ? localQuestion(question, *confinement) : std::nullopt;
  if (!local)
    return false;
  uint64_t deadline = budget.spent() + budget.remaining() / localDivisor;
  bool isProved =
      llvm::expectedToStdOptional(refineLocally(*local, solver, budget, deadline)).value_or(false);
  log(fmt::format("{} from {} alone, after {} steps", isProved ? "proved" : "not proved",
                  local->entries.size() == 1
                      ? question.index->function(local->entries.front().function).name
                      : fmt::format("{} functions", local->entries.size()),
                  budget.spent()));
  return isProved;
}

} // namespace caretaker
