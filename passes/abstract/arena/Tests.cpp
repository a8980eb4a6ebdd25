#include "abstract/arena/ProgramMachine.h"
#include "abstract/data/Evaluate.h"

namespace caretaker {

/// A run that rests on a guess about an object is shown only if no run without one is at hand.
constexpr uint32_t guessPenalty = 200;

static PatternKind patternKindOf(PositionKind kind) {
  return kind == PositionKind::Call     ? PatternKind::Call
         : kind == PositionKind::Denied ? PatternKind::Denied
                                        : PatternKind::Return;
}

std::vector<Slot> ProgramMachine::slotsTested(const Invocation &call, PositionKind kind) const {
  std::vector<Slot> slots;
  auto add = [&](const Pattern &pattern) {
    if (call.fits(index.program(), pattern))
      llvm::append_range(slots, pattern.slots());
  };
  for (const AppliedTest &test : testsAt(question, call, kind))
    add(*test.pattern);
  const std::string &name = index.function(call.callee).name;
  for (const Pattern *pattern : question.forbidden)
    if (pattern->kind == patternKindOf(kind) && pattern->matchesName(name))
      add(*pattern);
  for (const Permission *permission : question.permissions)
    if (permission->pattern.matchesName(name))
      add(permission->pattern);
  return slots;
}

TermId ProgramMachine::slotValue(const Invocation &call, Slot slot, Data &data) {
  Register place = Register::ofCall(
      call.cause, slot == resultSlot ? resultSlot : int(call.parameterOf(index.program(), slot)));
  if (!data.get(place))
    data.set(place, unknown(data, call.typeOf(index.program(), slot)->width,
                            data.threaded.following == Following::ByOrigin &&
                                    question.instance.mayHold(index, call, slot)
                                ? Sort::Vague
                                : Sort::Free));
  return data.get(place);
}

TermId ProgramMachine::conditionOf(const Invocation &call, const Pattern &pattern, Data &data) {
  if (!pattern.condition)
    return terms.truth(true);
  auto valueOf = [&](Slot slot) { return slotValue(call, slot, data); };
  auto textOf = [&](Slot slot) {
    Register place = Register::textOfCall(call.cause, slot);
    if (!data.get(place))
      data.set(place, unknown(data, 64));
    return data.get(place);
  };
  auto unknownTruth = [&] { return unknown(data, 1); };
  return evaluateCondition(terms, index, call, *pattern.condition, {valueOf, textOf, unknownTruth});
}

bool ProgramMachine::excludeForbidden(const Invocation &call, PositionKind kind, Data &data) {
  return llvm::all_of(forbiddenAt(question, call, kind), [&](const Pattern *pattern) {
    return data.assume(terms, conditionOf(call, *pattern, data), false);
  });
}

void ProgramMachine::forkOnCondition(const Pattern &pattern, Draft draft,
                                     llvm::function_ref<void(Draft &&, bool)> then) {
  TermId condition = conditionOf(draft.step.call, pattern, draft.data);
  for (bool truth : {true, false})
    if (Draft decided = draft; decided.data.assume(terms, condition, truth) &&
                               isConsistent(decided.data, draft.step.site.function))
      then(std::move(decided), truth);
}

void ProgramMachine::makeObject(Draft &draft, Slot slot, uint32_t firstCalleeSymbol) {
  const Invocation &call = draft.step.call;
  Data &data = draft.data;
  TermId value = slotValue(call, slot, data);
  draft.step.isBirth = true;
  draft.step.objectSlots |= slotBit(slot);
  if (value && slot == resultSlot && terms[terms.withoutCasts(value)].isSymbol()) {
    data.object = terms.withoutCasts(value);
    data.threaded.following = Following::ByOrigin;
    // The callee may have kept a copy that the arena did not recognise as one.
    llvm::SmallVector<TermId> copies;
    for (const Cell &cell : data.cells)
      if (const Term *held = cell.value ? &terms[cell.value] : nullptr;
          held && held->isSymbol() && held->value >= firstCalleeSymbol && !held->isAddress() &&
          cell.value != data.object && index.function(call.callee).hasBody())
        copies.push_back(cell.value);
    for (TermId copy : copies)
      data.changeSort(terms, copy, Sort::Vague);
    return;
  }
  data.object =
      value ? asObject(terms, value, *call.typeOf(index.program(), slot)) : unknown(data, 64);
  data.threaded.following = Following::ByValue;
}

void ProgramMachine::forkOnBirth(PositionKind kind, Draft &&draft, uint32_t firstCalleeSymbol,
                                 Then then) {
  const Invocation call = draft.step.call;
  if (question.instance.kind == Instance::Kind::Born && question.instance.birth == call &&
      draft.data.threaded.following == Following::Unborn)
    for (const AppliedTest &test : testsAt(question, call, kind))
      if (Draft born = draft;
          test.isBirth &&
          born.data.assume(terms, conditionOf(call, *test.pattern, born.data), true)) {
        makeObject(born, test.pattern->objectSlots.front(), firstCalleeSymbol);
        then(std::move(born));
      }
  then(std::move(draft));
}

void ProgramMachine::forkOnIdentity(Slot slot, bool isNewObject, Draft &&draft, Then then) {
  const Invocation call = draft.step.call;
  bool opensEpisode = question.followsOneEpisode &&
                      draft.data.threaded.following == Following::Unborn &&
                      question.instance.mayHold(index, call, slot);
  if (opensEpisode) {
    then(Draft(draft));
    takeUpObject(draft.data);
  }
  Following following = draft.data.threaded.following;
  auto match = [&](Draft &&matched) {
    matched.step.objectSlots |= slotBit(slot);
    then(std::move(matched));
  };
  if (draft.step.objectSlots & slotBit(slot) || following == Following::Unborn ||
      following == Following::Retired || !question.instance.mayHold(index, call, slot))
    return then(std::move(draft));
  if (question.instance.mustHold(index, call, slot))
    return match(std::move(draft));

  TermId value = slotValue(call, slot, draft.data);
  TermId object = draft.data.object;
  // The truth of "it is the object", where the arena can keep what it assumes of that.
  TermId isObject;
  TermId vague;
  if (value && following == Following::ByValue) {
    value = terms.whenNonNull(value);
    if (isApart(terms, value) || isOwnInstance(terms, question, value))
      return then(std::move(draft));
    isObject = terms.binary(Opcode::Equal,
                            asObject(terms, value, *call.typeOf(index.program(), slot)), object);
    ValueSet truths = draft.data.facts.valuesOf(terms, isObject);
    if (truths.single())
      return *truths.single() ? match(std::move(draft)) : then(std::move(draft));
  } else if (value) {
    TermId core = terms.withoutCasts(value);
    if (core == object)
      return match(std::move(draft));
    if (!mayBeCopy(terms, core, object))
      return then(std::move(draft));
    if (terms[core].isSymbol() && terms[core].width == terms[object].width) {
      vague = core;
      isObject = terms.binary(Opcode::Equal, core, object);
    }
  }

  draft.penalty +=
      isNewObject || (opensEpisode && !question.instance.address(index)) ? 0 : guessPenalty;
  if (Draft same = draft; !isNewObject && (!isObject || same.data.assume(terms, isObject, true)))
    match(std::move(same));
  if (vague)
    draft.data.changeSort(terms, vague, Sort::Free);
  else if (isObject && !draft.data.assume(terms, isObject, false))
    return;
  then(std::move(draft));
}

void ProgramMachine::forkOnTests(PositionKind kind, Draft &&draft, Then then,
                                 uint32_t firstCalleeSymbol) {
  const Invocation call = draft.step.call;
  if (!excludeForbidden(call, kind, draft.data))
    return;
  llvm::SmallVector<AppliedTest> tests = testsAt(question, call, kind);
  if (tests.empty())
    return then(std::move(draft));

  std::vector<Draft> drafts;
  auto collect = [&](Draft &&forked) { drafts.push_back(std::move(forked)); };
  forkOnBirth(kind, std::move(draft), firstCalleeSymbol, collect);

  SlotMask slots = 0;
  bool makesResult = false;
  for (const AppliedTest &test : tests) {
    slots |= test.objectSlots;
    makesResult |= test.isBirth && test.objectSlots & slotBit(resultSlot);
  }
  for (; slots != 0; slots &= slots - 1) {
    Slot slot = llvm::countr_zero(slots) - 1;
    for (Draft &open : std::exchange(drafts, {}))
      forkOnIdentity(slot, slot == resultSlot && makesResult, std::move(open), collect);
  }

  for (const AppliedTest &test : tests)
    for (Draft &open : std::exchange(drafts, {})) {
      if (!budget.spend())
        return;
      if (test.objectSlots & ~open.step.objectSlots) {
        collect(std::move(open));
        continue;
      }
      forkOnCondition(*test.pattern, std::move(open), [&](Draft &&decided, bool matches) {
        if (matches) {
          decided.step.matched.resize(question.watches.size());
          decided.step.matched[test.watch] |= test.bit;
        }
        collect(std::move(decided));
      });
    }

  for (Draft &tested : drafts) {
    const auto *rebirth = llvm::find_if(tests, [&](const AppliedTest &test) {
      return test.isBirth && !tested.step.isBirth && tested.step.matchedIn(test.watch) & test.bit;
    });
    // A function that hands the object on as its result ends this instance and starts another.
    if (rebirth != tests.end() && rebirth->objectSlots & slotBit(resultSlot))
      continue;
    if (rebirth != tests.end()) {
      tested.data.threaded.following = Following::Retired;
      tested.data.object = {};
      for (const AppliedTest &test : tests)
        if (test.objectSlots)
          tested.step.matched[test.watch] &= ~test.bit;
    }
    then(std::move(tested));
  }
}

} // namespace caretaker
