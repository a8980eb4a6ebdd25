#include "synthesize/machine/Letters.h"

namespace caretaker::synthesis {

using Kind = Step::Kind;

Hook HookLetters::hookOf(const Step &step) const {
  const ProgramIndex &index = *recording.game().knowledge().question().index;
  Hook hook{step.kind, step.call.callee, step.permission};
  if (step.kind == Kind::Mark)
    hook.mark = index.marks().lookup(step.site);
  else if (step.kind != Kind::Land && step.kind != Kind::End)
    hook.isOutOfReach = !hook.callee || (!index.function(hook.callee).hasBody() && !step.site &&
                                         step.call.cause != Cause::Inserted);
  return hook;
}

void HookLetters::visitTests(const Hook &hook, const Step &step,
                             llvm::function_ref<void(const Pattern *, bool)> visit) const {
  if (!hook.callee)
    return;
  const Question &question = recording.game().knowledge().question();
  PositionKind now = hook.kind == Kind::Denied ? PositionKind::Denied : PositionKind::Call;
  std::optional<PositionKind> later;
  bool isDecision = hook.kind == Kind::Offer || hook.kind == Kind::Decide;
  if (hook.kind == Kind::Return ||
      (isDecision && question.permissions[hook.permission]->kind == Permission::Kind::InsertAfter))
    now = PositionKind::Return;
  else if (hook.kind != Kind::Denied)
    later = isDecision ? PositionKind::Denied : PositionKind::Unwind;

  for (auto [watch, word] : llvm::enumerate(question.watches)) {
    ClassId subject = word->classOfFunction(hook.callee.index());
    if (!subject)
      continue;
    for (auto [bit, test] : llvm::enumerate(word->tests(subject, now)))
      visit(test, step.matchedIn(watch) >> bit & 1);
    if (later)
      for (auto [bit, test] : llvm::enumerate(word->tests(subject, *later)))
        visit(test, !step.matchedIfDenied.empty() && (step.matchedIfDenied[watch] >> bit & 1));
  }
}

std::vector<const Pattern *> HookLetters::testsOf(const Hook &hook) const {
  std::vector<const Pattern *> tests;
  visitTests(hook, Step(), [&](const Pattern *test, bool) { tests.push_back(test); });
  return tests;
}

uint32_t HookLetters::groupOf(LabelId label) {
  auto [known, isNew] = groupOfLabel.try_emplace(label);
  if (!isNew)
    return known->second;
  const Question &question = recording.game().knowledge().question();
  const Step &step = recording.stepOf(label);
  HookGroup group{hookOf(step), step.site};
  if (step.kind == Kind::Return || step.kind == Kind::Unwind)
    group.hook.kind = Kind::Call;
  if (group.hook.callee && question.index->function(group.hook.callee).hasBody())
    group.site = {};
  for (size_t watch = 0; watch < question.watches.size() && step.position(); ++watch)
    group.isWatched |= static_cast<bool>(subjectOf(question, watch, step));
  auto [at, isNewGroup] = groupIndex.try_emplace({group.hook, group.site}, groups.size());
  if (isNewGroup)
    groups.push_back(std::move(group));
  return known->second = at->second;
}

uint32_t HookLetters::letterOf(const Recording::Edge &edge, bool asks) {
  LabelId own = asks ? edge.offer : edge.move.label;
  auto [known, isNew] = letterOfLabels.try_emplace({own, edge.offer});
  if (!isNew)
    return known->second;

  // A decision's hook still has the arguments that its Offer saw.
  LabelId seen = edge.offer ? edge.offer : own;
  const Step &step = recording.stepOf(own);
  HookLetter letter{hookOf(step), {0, 0}, groupOf(own)};
  if (step.kind == Kind::Unwind || step.kind == Kind::End) {
    letter.hook = {step.kind};
    letter.inputs.resize(Table::FirstCounter + recording.game().counters().size());
  } else {
    letter.inputs = {sites.intern(step.site).index(), step.choice};
    llvm::append_range(letter.inputs, recording.game().signal(seen).zones);
    visitTests(letter.hook, recording.stepOf(seen), [&](const Pattern *test, bool matches) {
      letter.inputs.push_back(matches);
      letter.namesObject |= matches && !test->objectSlots.empty();
    });
    letter.isBirth = step.isBirth && !edge.offer;
  }
  auto [at, isNewLetter] = letterIndex.try_emplace({letter.hook, letter.inputs}, letters.size());
  if (isNewLetter)
    letters.push_back(std::move(letter));
  return known->second = at->second;
}

} // namespace caretaker::synthesis
