#include "verify/RuleQuestions.h"

namespace caretaker {

/// The entries from which the instance's object can come to be.
static std::vector<Entry> entriesFor(const ProgramIndex &index, const Instance &instance) {
  if (!instance.birth.site)
    return index.entries();
  llvm::BitVector callers = index.withCallers({instance.birth.site.function});
  for (unsigned caller : callers.set_bits())
    if (llvm::is_contained(index.invocations(FunctionId(caller)).listed,
                           Invocation{{}, FunctionId(caller), Cause::Runtime}))
      return index.entries();
  std::vector<Entry> entries;
  llvm::copy_if(index.entries(), std::back_inserter(entries),
                [&](Entry entry) { return callers.test(entry.function.index()); });
  return entries;
}

/// Whether an assumption `G !pattern` can be applied call by call, with no word of its own.
static bool isLocal(const Pattern *pattern) {
  return (pattern->kind == PatternKind::Call || pattern->kind == PatternKind::Return) &&
         pattern->condition && pattern->objectSlots.size() < 2;
}

llvm::Expected<RuleQuestions> questionsFor(const ProgramIndex &index, const Spec &spec,
                                           const Rule &rule, bool isPartial) {
  RuleQuestions result;
  CARETAKER_TAKE(result.words.emplace_back(), index.wordOf(rule));
  const RuleWord &word = *result.words.front();
  Question common{.index = &index,
                  .watches = {&word},
                  .watchesRecursion = rule.isStackBounded,
                  .isPartial = isPartial};
  for (const Rule &assumption : spec.assumptions) {
    CARETAKER_TAKE(result.words.emplace_back(), index.wordOf(assumption));
    auto forbidden = result.words.back()->forbiddenPatterns();
    if (forbidden && assumption.births.empty() && llvm::all_of(*forbidden, isLocal))
      llvm::append_range(common.forbidden, *forbidden);
    else if (assumption.object.empty() ||
             (!rule.object.empty() && rule.births.empty() && assumption.births.empty()))
      common.watches.push_back(result.words.back().get());
    else
      result.ignoredAssumption = &assumption;
  }
  if (holdsByNamesAlone(rule, index.reachableNames(), index.markNames()))
    return result;
  for (Instance &instance : instancesOf(index, word)) {
    Question &question = result.questions.emplace_back(common);
    question.entries = entriesFor(index, instance);
    if (rule.isForHandlers)
      llvm::erase_if(question.entries,
                     [](Entry entry) { return entry.kind != Entry::Kind::SignalHandler; });
    question.instance = std::move(instance);
  }
  return result;
}

} // namespace caretaker
