#include "abstract/AppliedTests.h"
#include "abstract/data/Evaluate.h"
#include "abstract/data/Identity.h"
#include "verify/replay/Executor.h"

namespace caretaker {

bool Executor::isLost(TermId term) const {
  return terms.anySymbol(term, [&](TermId symbol) { return lostSymbols[terms[symbol].value]; });
}

void Executor::noteGuess() {
  if (!replay.guess)
    replay.guess = now;
}

void Executor::requireCondition(const Event &event, const Pattern &pattern, bool truth) {
  if (!pattern.condition)
    return require(terms.truth(true), truth, {now});
  Sources sources = {now};
  auto valueOf = [&](Slot slot) {
    Traced value = slotValue(event, slot);
    sources.append(value.sources);
    return value.term;
  };
  auto textOf = [&](Slot) { return newSymbol(Sort::Free, 64, true); };
  auto unknownTruth = [&] { return newSymbol(Sort::Free, 1, true); };
  TermId condition = evaluateCondition(terms, index, event.step.call, *pattern.condition,
                                       {valueOf, textOf, unknownTruth});
  require(condition, truth, std::move(sources));
}

void Executor::excludeForbidden(const Event &event, PositionKind kind) {
  for (const Pattern *pattern : forbiddenAt(question, event.step.call, kind))
    requireCondition(event, *pattern, false);
}

void Executor::compareByValue(const Traced &value, bool isPointer, bool isSame, bool isNewObject) {
  if (!object.term && !isSame) {
    earlierMismatches.emplace_back(value, isPointer);
    return;
  }
  if (!object.term) {
    object = value;
    for (const auto &[earlier, wasPointer] : earlierMismatches)
      compareByValue(earlier, wasPointer, false, false);
    return;
  }
  TermId isObject = isApart(terms, value.term)
                        ? terms.truth(false)
                        : terms.binary(Opcode::Equal, value.term, object.term);
  Sources sources = value.sources;
  sources.append(object.sources);
  require(isObject, isSame, std::move(sources));
  if (!terms.constantOf(isObject) && !isNewObject && (isLost(isObject) || (isSame && isPointer)))
    noteGuess();
}

void Executor::checkIdentity(const Event &event, Slot slot, bool isNewObject) {
  const Invocation &call = event.step.call;
  if (!question.instance.mayHold(index, call, slot) ||
      question.instance.mustHold(index, call, slot))
    return;
  bool isSame = event.step.objectSlots & slotBit(slot);
  ValueType type = *call.typeOf(index.program(), slot);
  Traced value = slotValue(event, slot);
  if (!value.term)
    return noteGuess();
  value.term = terms.whenNonNull(value.term);
  value.sources.push_back(now);
  TermId core = terms.withoutCasts(value.term);

  if (following == Following::Unborn) {
    bool isByOrigin = slot == resultSlot && terms[core].isSymbol();
    following = isByOrigin ? Following::ByOrigin : Following::ByValue;
    object = {isByOrigin ? core : asObject(terms, value.term, type), value.sources};
  } else if (following == Following::ByValue) {
    value.term = asObject(terms, value.term, type);
    compareByValue(value, type.isPointer, isSame, isNewObject);
  } else if (core == object.term || !mayBeCopy(terms, core, object.term)) {
    value.sources.append(object.sources);
    require(terms.truth(core == object.term), isSame, value.sources);
  } else if (!isNewObject) {
    noteGuess();
  } else if (terms[core].isSymbol()) {
    slots[{event.start, slot}].term = newSymbol(Sort::Free, type.width, isLost(core));
  }
}

void Executor::checkTests(const Event &event) {
  const Step &step = event.step;
  PositionKind kind = *step.position();
  llvm::SmallVector<AppliedTest> tests = testsAt(question, step.call, kind);
  SlotMask tested = 0;
  bool makesResult = false;
  bool retires = false;
  for (const AppliedTest &test : tests) {
    tested |= test.objectSlots;
    makesResult |= test.isBirth && test.objectSlots & slotBit(resultSlot);
    retires |= test.isBirth && !step.isBirth && !(test.objectSlots & ~step.objectSlots) &&
               !test.pattern->condition;
  }
  if (question.followsOneEpisode && following == Following::Unborn && step.objectSlots)
    following = Following::ByValue;
  if (following == Following::Unborn)
    tested &= step.objectSlots;
  for (; tested != 0 && following != Following::Retired; tested &= tested - 1) {
    Slot slot = llvm::countr_zero(tested) - 1;
    checkIdentity(event, slot, slot == resultSlot && makesResult);
  }

  excludeForbidden(event, kind);
  if (retires)
    following = Following::Retired;
  for (const AppliedTest &test : tests)
    if (!(test.objectSlots & ~step.objectSlots) && test.pattern->condition &&
        !(retires && test.objectSlots))
      requireCondition(event, *test.pattern, step.matchedIn(test.watch) & test.bit);
}

bool Executor::isPublished(TermId address) const {
  return isOutside(terms, address) || published.contains(terms.baseOf(address));
}

void Executor::noteEscape(const Traced &value, const Sources &route) {
  if (!object.term || !escapeRoute.empty() || !leadsTo(terms, cells, value.term, object.term))
    return;
  escapeRoute = route;
  escapeRoute.append(value.sources);
  escapeRoute.push_back(now);
  if (terms.withoutCasts(value.term) != object.term)
    for (const Cell &cell : cells)
      if (cell.value && leadsTo(terms, cells, cell.value, object.term))
        escapeRoute.push_back(EventId(cell.origin));
}

void Executor::noteStore(const Traced &address, const Traced &value) {
  if (!address.term || !value.term)
    return;
  if (handsToThread(question, path.events[now].step.site))
    noteEscape(value, {});
  TermId target = terms.whenNonNull(address.term);
  if (!question.hasCaller() || !isPublished(target)) {
    // Memory that was lost from sight may well have another owner.
    if (object.term && !terms.rootOf(target) && leadsTo(terms, cells, value.term, object.term))
      mayHaveEscaped = true;
    return;
  }
  Sources route;
  if (EventId earlier = published.lookup(terms.baseOf(target)))
    route.push_back(earlier);
  noteEscape(value, route);
  if (TermId holder = terms.rootOf(terms.whenNonNull(value.term)))
    published.try_emplace(holder, now);
}

void Executor::noteCopy(llvm::ArrayRef<Traced> operands) {
  const Traced &source = operands[1];
  for (const Cell &cell : copiedCells(terms, cells, operands[0].term, operands[2].term))
    noteStore(operands[0], {cell.value});
  // A copy of unknown length leaves no cells.
  bool isFollowed = operands[0].term && operands[2].term && terms.constantOf(operands[2].term);
  if (!isFollowed && object.term && source.term && leadsTo(terms, cells, source.term, object.term))
    mayHaveEscaped = true;
}

void Executor::noteArgumentsKept(const Event &event) {
  const Invocation &call = event.step.call;
  if (!question.followsEscape() || !object.term || call.cause != Cause::Instruction)
    return;
  bool hasBody = call.callee && index.function(call.callee).hasBody();
  // A function that the library's caller supplied may well take the object over.
  bool isCallers = !call.callee && question.hasCaller();
  if (!hasBody && !isCallers && !question.escapesInto(call.callee))
    return;
  for (Operand operand : index.operands(call.site).drop_front()) {
    Traced argument = valueOf(event, operand);
    if (!argument.term || !leadsTo(terms, cells, argument.term, object.term))
      continue;
    if (hasBody)
      replay.keepers.push_back(now);
    else if (isCallers)
      mayHaveEscaped = true;
    else
      noteEscape(argument, {});
  }
}

} // namespace caretaker
