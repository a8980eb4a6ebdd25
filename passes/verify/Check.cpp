#include "verify/Check.h"

#include "abstract/Entries.h"
#include "support/Format.h"
#include "verify/Grounds.h"
#include "verify/NameCheck.h"
#include "verify/Prover.h"
#include "verify/RuleQuestions.h"
#include "verify/cache/SearchCache.h"
#include "verify/replay/Narrate.h"

#include <map>

namespace caretaker {

/// The analysis of pointers is shared by all rules, and is linear in the program.
constexpr uint64_t pointerBudgetFactor = 100;

static RuleResult undecided(const Rule &rule, std::string reason) {
  return {
      .name = rule.name, .message = rule.message, .place = rule.place, .reason = std::move(reason)};
}

/// Keeps the shortest finding for each place, in source order.
static void sortFindings(std::vector<Finding> &findings) {
  std::map<std::tuple<std::string, unsigned, unsigned>, Finding> byPlace;
  for (Finding &finding : findings) {
    auto [at, isNew] =
        byPlace.try_emplace({finding.point.file, finding.point.line, finding.point.column});
    if (isNew || finding.trace.size() < at->second.trace.size())
      at->second = std::move(finding);
  }
  findings.clear();
  for (auto &[place, finding] : byPlace)
    findings.push_back(std::move(finding));
}

void mergeResult(RuleResult &into, RuleResult other) {
  llvm::append_range(into.findings, other.findings);
  sortFindings(into.findings);
  if (into.reason.empty()) {
    into.reason = std::move(other.reason);
    into.candidate = std::move(other.candidate);
  }
  into.verdict = !into.findings.empty() ? Verdict::Violated
                 : into.reason.empty()  ? Verdict::Holds
                                        : Verdict::Unknown;
  for (auto list : {&RuleResult::assumptions, &RuleResult::notes})
    for (std::string &sentence : other.*list)
      if (!llvm::is_contained(into.*list, sentence))
        (into.*list).push_back(std::move(sentence));
  if (into.verdict != Verdict::Unknown)
    into.candidate.reset();
  if (into.verdict != Verdict::Holds)
    into.assumptions.clear();
}

static RuleResult conclude(const ProgramIndex &index, const Spec &spec, const Rule &rule,
                           const RuleQuestions &asked, llvm::MutableArrayRef<Outcome> outcomes) {
  RuleResult all = undecided(rule, gapInModel(index, *asked.words.front()));
  for (Outcome &outcome : outcomes) {
    if (asked.ignoredAssumption && !outcome.findings.empty()) {
      outcome.candidate = std::move(std::exchange(outcome.findings, {}).front());
      outcome.doubt = fmt::format("it is not known whether this run keeps the assumption {}, whose "
                                  "objects are not the rule's",
                                  asked.ignoredAssumption->name);
    }
    llvm::append_range(all.findings, outcome.findings);
    if (all.reason.empty() && !outcome.doubt.empty()) {
      all.reason = std::move(outcome.doubt);
      all.candidate = std::move(outcome.candidate);
    }
  }
  all.assumptions = groundsOf(index, spec, rule);
  if (std::optional<std::string> chain = rule.isStackBounded ? deepestChain(index) : std::nullopt)
    all.notes.push_back(*chain);
  RuleResult result = undecided(rule, "");
  mergeResult(result, std::move(all));
  return result;
}

static Outcome answer(const Question &question, bool isSpoilt, const CheckOptions &options,
                      const SearchCache *cache) {
  Log note = [&](const std::string &text) {
    if (options.log)
      options.log(fmt::format("{}{}: {}", question.watches.front()->rule().name,
                              describe(*question.index, question.instance), text));
  };
  if (std::optional<Outcome> kept = cache ? cache->find(question, isSpoilt) : std::nullopt) {
    if (!kept->isProof() || isSpoilt) {
      note("taken from the cache");
      return std::move(*kept);
    }
    Budget budget(options.budget);
    if (prove(question, false, budget, note, kept->precision.value_or(Precision())).isProof()) {
      note(fmt::format("proved again in {} steps, with a hint from the cache", budget.spent()));
      return {};
    }
  }
  Budget budget(options.budget);
  auto search = [&](const Question &asked) { return prove(asked, isSpoilt, budget, note); };
  Outcome outcome = cache ? cache->record(question, isSpoilt, budget, search) : search(question);
  note(fmt::format("done after {} steps", budget.spent()));
  return outcome;
}

static RuleResult checkRule(const ProgramIndex &index, const Spec &spec, const Rule &rule,
                            const CheckOptions &options, const SearchCache *cache) {
  llvm::Expected<RuleQuestions> asked = questionsFor(index, spec, rule, options.isPartial);
  if (!asked)
    return undecided(rule, llvm::toString(asked.takeError()));
  std::vector<Outcome> outcomes;
  bool isSpoilt = false;
  for (const Question &question : asked->questions) {
    outcomes.push_back(answer(question, isSpoilt, options, cache));
    isSpoilt |= !outcomes.back().doubt.empty();
  }
  return conclude(index, spec, rule, *asked, outcomes);
}

/// Sets the results of the rules that hold by names alone, and returns the numbers of the others.
static std::vector<size_t> proveByNames(const Program &program, const Spec &spec,
                                        llvm::MutableArrayRef<RuleResult> results) {
  std::vector<NamedFunction> functions;
  for (const Function &function : program.functions)
    functions.push_back({function.name, function.hasBody()});
  NameCheck names(functions);
  std::vector<size_t> open;
  for (auto [number, rule, result] : llvm::enumerate(spec.rules, results))
    if (program.missingFiles.empty() && names.proves(rule)) {
      result = undecided(rule, "");
      result.verdict = Verdict::Holds;
      result.assumptions = groundsOfNames(program, rule);
    } else {
      open.push_back(number);
    }
  return open;
}

llvm::Expected<std::vector<RuleResult>> checkProgram(const Program &program, const Spec &spec,
                                                     const CheckOptions &options) {
  std::vector<RuleResult> results(spec.rules.size());
  std::vector<size_t> open = proveByNames(program, spec, results);
  if (open.empty()) {
    CARETAKER_TRY(chooseEntries(program, spec, options.entries, options.isPartial).takeError());
    return results;
  }
  Budget shared(llvm::SaturatingMultiply(options.budget, pointerBudgetFactor));
  auto built = ProgramIndex::build(program, spec, options.entries, shared, options.isPartial);
  if (!built) {
    CARETAKER_TRY(llvm::handleErrors(built.takeError(), [&](const Undecided &failure) {
      for (size_t number : open)
        results[number] = undecided(spec.rules[number], failure.message());
    }));
    return results;
  }
  const ProgramIndex &index = **built;

  std::unique_ptr<SearchCache> cache;
  if (!options.cacheFolder.empty())
    cache = std::make_unique<SearchCache>(
        options.cacheFolder, hashOf(spec.digest, options.budget, contentHash(options.programName)),
        program);
  Workers alone(1);
  (options.workers ? *options.workers : alone).forEach(open.size(), [&](size_t turn) {
    results[open[turn]] = checkRule(index, spec, spec.rules[open[turn]], options, cache.get());
  });
  return results;
}

} // namespace caretaker
