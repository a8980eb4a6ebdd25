#include "synthesize/Synthesize.h"

#include "support/Format.h"
#include "synthesize/Effort.h"
#include "synthesize/Suggest.h"
#include "synthesize/emit/Emit.h"
#include "verify/Check.h"
#include "verify/Grounds.h"

namespace caretaker::synthesis {
namespace {

using Role = Machine::Role;

/// All searches for `may` lines together get this part of one game's budget.
constexpr uint64_t suggestionShare = 3;

llvm::Error checkPermissions(const Program &program, const Spec &spec) {
  for (const Permission &permission : spec.permissions) {
    if (!permission.inserted.empty()) {
      FunctionId inserted = findFunction(program, permission.inserted);
      if (inserted && !program.functions[inserted].parameters.empty())
        return inputError(permission.place,
                          fmt::format("'{}' takes arguments, so it cannot be "
                                      "inserted; wrap it in a function that takes "
                                      "none",
                                      permission.inserted));
      continue;
    }
    for (const Function &function : program.functions)
      if (function.isNoReturn && permission.pattern.matchesName(function.name))
        return inputError(permission.place,
                          fmt::format("'{}' never returns, so its callers have no code to go on "
                                      "with if the controller answers in its place",
                                      function.name));
  }
  return llvm::Error::success();
}

/// A spec's games on one program.
class Tournament {
public:
  Tournament(const ProgramIndex &index, const Spec &spec, const SynthesisOptions &options)
      : index(index), spec(spec), options(options), controller{&index, &spec, options.isMonitor} {}

  /// Set if the program wins.
  std::optional<Loss> loss;
  std::vector<const RuleWord *> ruleWords;
  uint64_t stepsSpent = 0;

  /// Finds the machines that enforce the rules: one for those without objects, and one for each
  /// other rule. Any of them can make the controller step in, which the others must allow for.
  llvm::Error control(bool isProbe) {
    CARETAKER_TAKE(std::vector<Job> jobs, controlJobs());
    std::vector<Victory> victories(jobs.size());
    std::vector<bool> isStale(jobs.size(), true);
    for (bool isFirst = true; llvm::is_contained(isStale, true); isFirst = false) {
      for (auto [number, job] : llvm::enumerate(jobs)) {
        if (!isStale[number])
          continue;
        job.isProbe = isProbe && jobs.size() == 1 && !job.hasObjects();
        CARETAKER_TAKE(JobResult result, runJobWithLeastEffort(job));
        stepsSpent += job.stepsSpent;
        if (!result.victory)
          return concede(job, std::move(result.loss), isFirst);
        victories[number] = std::move(*result.victory);
      }
      for (auto [number, job] : llvm::enumerate(jobs))
        isStale[number] = allowForOthers(job, number, victories);
    }
    for (auto [job, victory] : llvm::zip(jobs, victories))
      adopt(job, std::move(victory));
    return llvm::Error::success();
  }

  llvm::Error watchRules() {
    if (options.usesCallGraph)
      return watch(llvm::to_vector(llvm::make_pointer_range(spec.rules)), Role::WatchesRule);
    Workers workers(options.threads);
    CARETAKER_TAKE(
        std::vector<RuleResult> results,
        checkProgram(index.program(), spec, {options.entries, options.budget, &workers}));
    std::vector<const Rule *> open;
    for (auto [rule, result] : llvm::zip(spec.rules, results)) {
      if (result.verdict == Verdict::Holds)
        controller.provedRules.push_back(&rule);
      else
        open.push_back(&rule);
    }
    return watch(open, Role::WatchesRule);
  }

  llvm::Error watchAssumptions() {
    return watch(llvm::to_vector(llvm::make_pointer_range(spec.assumptions)),
                 Role::WatchesAssumption);
  }

  llvm::Expected<ControllerFiles> emit() {
    llvm::sort(controller.interventions, [](const auto &left, const auto &right) {
      return std::tie(left.site, left.callee, left.permission, left.rules) <
             std::tie(right.site, right.callee, right.permission, right.rules);
    });
    return emitController(controller);
  }

private:
  llvm::Expected<const RuleWord *> wordOf(const Rule &rule) {
    std::unique_ptr<RuleWord> &word = words[&rule];
    if (!word) {
      CARETAKER_TAKE(word, index.wordOf(rule));
      if (std::string gap = gapInModel(index, *word); !gap.empty())
        return llvm::make_error<Undecided>(fmt::format("rule '{}': {}", rule.name, gap));
    }
    return word.get();
  }

  Job jobFor(Role role, std::vector<const RuleWord *> rules) const {
    Job job{&index, role, rules, rules.size()};
    job.budget = options.budget;
    job.usesCallGraph = options.usesCallGraph;
    if (!options.isMonitor)
      llvm::append_range(job.permissions, llvm::make_pointer_range(spec.permissions));
    return job;
  }

  llvm::Expected<std::vector<Job>> controlJobs() {
    std::vector<Job> jobs;
    std::vector<const RuleWord *> plain;
    for (const Rule &rule : spec.rules) {
      CARETAKER_TAKE(const RuleWord *word, wordOf(rule));
      ruleWords.push_back(word);
      if (rule.object.empty())
        plain.push_back(word);
      else
        jobs.push_back(jobFor(Role::Controls, {word}));
    }
    if (!plain.empty())
      jobs.insert(jobs.begin(), jobFor(Role::Controls, plain));
    for (const Rule &assumption : spec.assumptions) {
      CARETAKER_TAKE(const RuleWord *word, wordOf(assumption));
      for (Job &job : jobs)
        if (assumption.object.empty() || (job.hasObjects() && assumption.births.empty()))
          job.words.push_back(word);
    }
    return jobs;
  }

  /// Returns whether that changes the job.
  static bool allowForOthers(Job &job, size_t number, llvm::ArrayRef<Victory> victories) {
    size_t before = job.overruled.size() + job.overruledForOthers.size();
    for (auto [other, victory] : llvm::enumerate(victories)) {
      for (const Intervention &one : victory.interventions) {
        OfferPlace place{one.permission, one.callee, one.site};
        for (uint32_t option : one.options) {
          if (option == 0)
            continue;
          if (other != number || victory.stepsInForOthers.contains(place))
            job.overruled.emplace(place, option);
          else if (job.hasObjects())
            job.overruledForOthers.emplace(place, option);
        }
      }
    }
    return job.overruled.size() + job.overruledForOthers.size() > before;
  }

  /// A loss proves that there is no controller only if the game left Eve all her means.
  llvm::Error concede(const Job &job, Loss lost, bool isFirstGame) {
    const char *doubt = nullptr;
    if (job.usesCallGraph)
      doubt = "no controller wins on the call graph alone; try without --call-graph";
    else if (!isFirstGame)
      doubt = "it can be enforced alone, but not beside the other rules or objects when each "
              "decides for itself";
    else if (job.words.size() - job.rules < spec.assumptions.size())
      doubt = "the program wins, but an assumption with `for` could not be taken into account";
    if (doubt)
      return llvm::make_error<Undecided>(
          fmt::format("rule '{}': {}", job.words.front()->rule().name, doubt));
    loss = std::move(lost);
    return llvm::Error::success();
  }

  /// A run that breaks an assumption counts as won, even if the controller brought that about.
  void noteUnderminedAssumptions(const Job &job, const Victory &victory) {
    for (const RuleWord *word : llvm::ArrayRef(job.words).drop_front(job.rules)) {
      auto isSeen = [&](const Intervention &one) {
        const std::string &inserted = spec.permissions[one.permission].inserted;
        FunctionId changed =
            inserted.empty() ? one.callee : findFunction(index.program(), inserted);
        return static_cast<bool>(word->classOfFunction(changed.index()));
      };
      std::string note = fmt::format(
          "it steps in at calls that assumption '{}' speaks of; where that breaks the assumption, "
          "no rule is kept",
          word->rule().name);
      if (llvm::any_of(victory.interventions, isSeen) &&
          !llvm::is_contained(controller.notes, note))
        controller.notes.push_back(std::move(note));
    }
  }

  void adopt(const Job &job, Victory victory) {
    const Rule &first = job.words.front()->rule();
    if (victory.usesCallGraph && !options.usesCallGraph && !victory.machine.tables.empty())
      controller.notes.push_back(fmt::format("the machine for '{}' rests on the call graph alone, "
                                             "so some of its hooks may be needless",
                                             first.name));
    if (job.role == Role::Controls && victory.mayBeNeedless)
      controller.notes.push_back(
          fmt::format("some runs that make it step in for '{}' could be neither confirmed nor "
                      "refuted, so it may do so more often than needed",
                      first.name));
    if (job.role != Role::Controls && !job.words.front()->isSafety())
      controller.notes.push_back(fmt::format(
          "'{}' can also fail on a run that never ends, which no monitor can see", first.name));
    if (victory.machine.overlooksEnds)
      controller.notes.push_back(
          fmt::format("'{}' is not reported at the end of a run if hooks cannot tell that it is "
                      "broken, as when its object may have passed to a caller or another thread",
                      first.name));
    noteUnderminedAssumptions(job, victory);
    llvm::append_range(controller.interventions, victory.interventions);
    if (!victory.machine.tables.empty())
      controller.machines.push_back(std::move(victory.machine));
    else if (job.role == Role::Controls ||
             (job.role == Role::WatchesRule && job.words.front()->isSafety() &&
              !victory.machine.overlooksEnds))
      llvm::append_range(controller.provedRules, victory.machine.rules);
  }

  llvm::Error watch(llvm::ArrayRef<const Rule *> rules, Role role) {
    for (const Rule *rule : rules) {
      CARETAKER_TAKE(const RuleWord *word, wordOf(*rule));
      Job job = jobFor(role, {word});
      CARETAKER_TAKE(JobResult result, runJobWithLeastEffort(job));
      adopt(job, std::move(*result.victory));
    }
    return llvm::Error::success();
  }

  const ProgramIndex &index;
  const Spec &spec;
  const SynthesisOptions &options;
  Controller controller;
  std::map<const Rule *, std::unique_ptr<RuleWord>> words;
};

std::vector<std::string> suggest(const ProgramIndex &index, const Spec &spec,
                                 SynthesisOptions options, const Tournament &lost) {
  std::vector<Suggestion> candidates = candidateLines(index, spec, lost.ruleWords, *lost.loss);
  Budget budget(options.budget / suggestionShare);
  Loss latest;
  auto probe = [&](llvm::ArrayRef<size_t> chosen) -> llvm::Expected<bool> {
    Spec richer = spec;
    for (size_t candidate : chosen)
      richer.permissions.push_back(candidates[candidate].permission);
    // An inserted function may be one that nothing else reaches.
    std::unique_ptr<ProgramIndex> wider;
    if (llvm::any_of(chosen,
                     [&](size_t at) { return !candidates[at].permission.inserted.empty(); })) {
      CARETAKER_TAKE(wider, ProgramIndex::build(index.program(), richer, options.entries, budget));
    }
    options.budget = budget.remaining();
    Tournament tournament(wider ? *wider : index, richer, options);
    llvm::Error failure = tournament.control(true);
    budget.spend(failure ? options.budget / 2 : tournament.stepsSpent);
    CARETAKER_TRY(std::move(failure));
    latest = tournament.loss.value_or(Loss());
    return !tournament.loss;
  };
  auto wins = [&](llvm::ArrayRef<size_t> chosen) {
    return budget.exhausted() ? std::nullopt : llvm::expectedToStdOptional(probe(chosen));
  };
  // The program has won another way, which the first plays did not show.
  auto widen = [&] {
    Spec richer = spec;
    for (const Suggestion &known : candidates)
      richer.permissions.push_back(known.permission);
    for (Suggestion &line : candidateLines(index, richer, lost.ruleWords, latest))
      candidates.push_back(std::move(line));
    return candidates.size();
  };
  std::vector<std::string> lines;
  for (size_t candidate : fewestThatWin(candidates.size(), wins, widen))
    lines.push_back(candidates[candidate].text);
  return lines;
}

llvm::Expected<Synthesis> run(const Program &program, const Spec &spec,
                              const SynthesisOptions &options) {
  if (!program.missingFiles.empty())
    return inputError({program.missingFiles.front()},
                      "this file of the program has no model, so no controller can be trusted");
  if (!options.isMonitor)
    CARETAKER_TRY(checkPermissions(program, spec));
  Budget budget(options.budget);
  CARETAKER_TAKE(std::unique_ptr<ProgramIndex> index,
                 ProgramIndex::build(program, spec, options.entries, budget));
  Tournament tournament(*index, spec, options);
  CARETAKER_TRY(options.isMonitor ? tournament.watchRules() : tournament.control(false));
  if (tournament.loss)
    return Synthesis{std::nullopt, tournament.loss->defeats,
                     suggest(*index, spec, options, tournament)};
  CARETAKER_TRY(tournament.watchAssumptions());
  CARETAKER_TAKE(ControllerFiles files, tournament.emit());
  return Synthesis{std::move(files)};
}

} // namespace
} // namespace caretaker::synthesis

namespace caretaker {

std::vector<std::string> declareInsertedFunctions(Program &program, const Spec &spec) {
  std::vector<std::string> warnings;
  for (const Permission &permission : spec.permissions) {
    if (permission.inserted.empty() || findFunction(program, permission.inserted))
      continue;
    std::vector<std::string> names;
    for (const Function &function : program.functions)
      names.push_back(function.name);
    warnings.push_back(renderDiagnostic(
        permission.place, "warning",
        fmt::format(
            "the program neither defines nor uses '{}', so it has to come from the link (an "
            "unused static function needs __attribute__((used))){}",
            permission.inserted, suggestion(permission.inserted, names))));
    program.functions.add({.name = permission.inserted, .result = {.width = 32, .isSigned = true}});
  }
  return warnings;
}

llvm::Expected<Synthesis> synthesize(const Program &program, const Spec &spec,
                                     const SynthesisOptions &options) {
  return synthesis::run(program, spec, options);
}

} // namespace caretaker
