#include "abstract/arena/ProgramMachine.h"
#include "abstract/data/Effects.h"
#include "abstract/data/Frames.h"

namespace caretaker {

/// The arguments that the prelude's models read: as many as memcpy has.
constexpr Slot modelledArguments = 3;
/// A recursive call gets the cells that it may write and is not seen to reach only if it may write
/// at most so many in all. Otherwise the levels would pile them up.
constexpr ptrdiff_t fewWrittenCells = 4;

void ProgramMachine::callAt(Site site, const Data &data) {
  if (auto mark = index.marks().find(site); mark != index.marks().end() && sliced.isRelevant(site))
    if (llvm::any_of(question.watches,
                     [&](const RuleWord *word) { return word->classOfMark(mark->second); }))
      return emit({{.kind = Step::Kind::Mark, .site = site}, data}, after(site));

  llvm::ArrayRef<FunctionId> callees = pointers.callees(site);
  TermId target = known(data, index.operands(site)[0]);
  bool isDecided = target && !terms[target].hasSymbols();
  bool goesOutside = (pointers.mayCallOutside(site) || callees.empty()) && !isDecided;
  for (FunctionId callee : goesOutside ? calleesBesideOutside(site) : callees) {
    Data chosen = data;
    TermId address = terms.address(Term::Kind::Function, callee.index());
    if (target && !chosen.assume(terms, terms.binary(Opcode::Equal, target, address), true))
      continue;
    Invocation call{site, callee};
    if (hasOffer(call, false))
      startOffers(call, std::move(chosen));
    else
      invoke(call, after(site), std::move(chosen));
  }
  if (goesOutside)
    invoke({site}, after(site), data);
}

void ProgramMachine::loadArguments(const Invocation &call, Data &data) {
  if (call.cause != Cause::Instruction)
    return;
  for (auto [parameter, operand] : llvm::enumerate(index.operands(call.site).drop_front()))
    data.set(Register::ofCall(call.cause, parameter), known(data, operand));
  // The arguments are no longer needed as registers, but the rest must outlast the call.
  data.set(call.site.instruction, {});
  dropDeadRegisters(data, after(call.site).call.site);
}

void ProgramMachine::dropArguments(Cause cause, Data &data) {
  llvm::erase_if(data.registers, [&](auto entry) { return entry.first.belongsToCall(cause); });
}

bool ProgramMachine::pushes(const Invocation &call) {
  return sliced.enters(call.callee) || sliced.observes(call) ||
         (call.cause == Cause::Entry && index.function(call.callee).hasBody()) ||
         !callbacksOf(call).followed.empty();
}

void ProgramMachine::invoke(const Invocation &call, Control resume, Data data) {
  loadArguments(call, data);
  Draft draft{{.site = call.site, .call = call}, std::move(data)};
  if (call.cause == Cause::Instruction &&
      farCalls.mayPassOver(call.callee, question.startsWithoutObject() &&
                                            draft.data.threaded.following == Following::Unborn) &&
      !sliced.observes(call))
    passOver(call, resume, draft);
  if (!question.corridor.empty() && sliced.enters(call.callee) && index.isLarge(call.callee) &&
      !question.corridor.contains(call.callee))
    return;
  if (pushes(call))
    forkOnTests(PositionKind::Call, std::move(draft),
                [&](Draft &&tested) { proceed(call, resume, std::move(tested)); });
  else if (excludeForbidden(call, PositionKind::Call, draft.data))
    proceed(call, resume, std::move(draft));
}

void ProgramMachine::proceed(const Invocation &call, Control resume, Draft &&draft, bool isChosen) {
  // The call may change the strings that it is given.
  llvm::erase_if(draft.data.registers,
                 [&](auto entry) { return entry.first.isTextOfCall(call.cause); });
  if (!pushes(call) && !isChosen)
    return work(call, false, std::move(draft.data), [&](Draft &&passed) {
      if (excludeForbidden(call, PositionKind::Return, passed.data))
        finish(resume, std::move(passed));
    });
  draft.step.kind = Step::Kind::Call;
  if (!isChosen && call.callee && index.function(call.callee).hasBody() &&
      (sliced.enters(call.callee) || call.cause == Cause::Entry))
    return enter(call, resume, std::move(draft));
  emit(std::move(draft), {isChosen ? Phase::Leaving : Phase::Inside, call},
       frames.intern({call, controls.intern(resume)}));
}

void ProgramMachine::passOver(const Invocation &call, Control resume, Draft draft) {
  if (!excludeForbidden(call, PositionKind::Call, draft.data))
    return;
  applyCall(question, terms, draft.data.cells, call, [](size_t) { return TermId(); });
  draft.step.kind = Step::Kind::Pass;
  if (excludeForbidden(call, PositionKind::Return, draft.data))
    finish(resume, std::move(draft));
}

void ProgramMachine::enter(const Invocation &call, Control resume, Draft &&draft) {
  draft.step.choice = 1;
  Data &caller = draft.data;
  const Function &callee = index.function(call.callee);
  FunctionSlice &slice = sliced.of(call.callee);

  // The tests of the return must see the values that the callee sees.
  llvm::SmallVector<Register> retained;
  for (Slot slot : slotsTested(call, PositionKind::Return))
    if (slot != resultSlot && slotValue(call, slot, caller))
      retained.push_back(Register::ofCall(call.cause, call.parameterOf(index.program(), slot)));

  decltype(Data::registers) parameters;
  for (auto [number, type] : llvm::enumerate(callee.parameters)) {
    InstructionId parameter(number);
    if (!slice.isTracked(parameter))
      continue;
    TermId value = caller.get(Register::ofCall(call.cause, number));
    if (!value && call.cause == Cause::Entry && type.isPointer && question.hasCaller())
      value = caller.newSymbol(terms, Sort::Given, type.width);
    if (value && terms[value].width == callee.body[parameter].width)
      parameters.emplace_back(parameter, value);
  }
  llvm::erase_if(caller.registers, [&](auto entry) {
    return entry.first.belongsToCall(call.cause) && !llvm::is_contained(retained, entry.first);
  });

  unsigned level = levelOf(call.callee);
  bool isRecursive = call.site && index.areMutuallyRecursive(call.site.function, call.callee);
  llvm::SmallVector<TermId> hidden;
  for (auto [place, value] : caller.registers)
    if (InstructionId local = place.instruction();
        local && call.cause == Cause::Instruction &&
        index.instruction({call.site.function, local}).opcode == Opcode::Alloca &&
        index.privateLocals().isHiddenFrom(local, call.site))
      hidden.push_back(value);
  auto isWritten = [&](const Cell &cell) {
    return pointers.mayWrite(call.callee, cell.region) &&
           !llvm::is_contained(hidden, terms.baseOf(cell.address));
  };
  auto isTouched = [&](const Cell &cell) {
    return isWritten(cell) || pointers.mayRead(call.callee, cell.region) ||
           (sliced.followsExit() && index.endings(call.callee).has(Flow::Exits));
  };
  auto widen = [&](Data &data, TermId value, uint32_t place, const Cell *cell) {
    return isRecursive ? widening.widen(data, value, {call.callee, InstructionId()},
                                        cell ? widening.placeOf(*cell) : place, level)
                       : value;
  };
  bool passesWritten = !isRecursive || llvm::count_if(caller.cells, isWritten) <= fewWrittenCells;
  Data entered = enterFrame(terms, caller, std::move(parameters),
                            {isTouched, isWritten, widen, passesWritten, level});
  SymbolId symbol =
      frames.intern({call, controls.intern(resume),
                     keep(std::exchange(caller, std::move(entered)), call.site.function)});
  emit(std::move(draft), at(Phase::Next, {call.callee, InstructionId(0)}), symbol);
}

void ProgramMachine::work(const Invocation &call, bool hasFrame, Data data, Then returned) {
  auto argument = [&](size_t number) {
    return number < modelledArguments ? data.get(Register::ofCall(call.cause, number)) : TermId();
  };
  applyCall(question, terms, data.cells, call, argument);
  if (call.cause == Cause::Instruction)
    noteEscape(data, call.site, argument);

  Endings endings = index.endings(call.callee);
  endings |= callbacksOf(call).endings;
  for (Flow flow : {Flow::Exits, Flow::Aborts, Flow::EndsThread, Flow::LongJump})
    if (endings.has(flow))
      divert(call, flow, hasFrame, data);

  if (!endings.has(Flow::Returns) || !makeResult(call, data))
    return;
  if (question.escapesInto(call.callee))
    for (auto [place, value] : data.registers)
      if (place.belongsToCall(call.cause) && data.object &&
          leadsTo(terms, data.cells, value, data.object))
        data.threaded.hasEscaped = true;
  noteCleanup(call, data);
  registerHandlers(call, std::move(data), [&](Data done) {
    returned({{.kind = Step::Kind::Pass, .site = call.site, .call = call}, std::move(done)});
  });
}

bool ProgramMachine::makeResult(const Invocation &call, Data &data) {
  if (!call.callee || index.function(call.callee).hasBody())
    return true;
  if (index.behaviour(call.callee).flow == Flow::SetJump) {
    setJump(call, data);
    return true;
  }
  unsigned width = index.function(call.callee).result.width;
  bool isWanted = (call.cause == Cause::Instruction && sliced.isTracked(call.site)) ||
                  llvm::is_contained(slotsTested(call, PositionKind::Return), resultSlot);
  if (!isWanted || width == 0)
    return true;
  auto argument = [&](size_t number) { return data.get(Register::ofCall(call.cause, number)); };
  TermId result =
      modelledResult(index, terms, data.cells, call, argument,
                     [&](Sort sort, unsigned bits) { return data.newSymbol(terms, sort, bits); });
  if (std::optional<Access> place =
          result ? std::nullopt : answerPlace(question, terms, call, argument)) {
    result = memory.load(data.cells, *place, width).value;
    if (!result) {
      result = unknown(data, width);
      data.cells.push_back({place->address, place->size, Cell::Kind::Value, result, place->region});
    }
  }
  if (result && terms[result].width == width)
    data.set(Register::ofCall(call.cause, resultSlot), result);
  return data.assume(terms, slotValue(call, resultSlot, data),
                     resultRange(index, call.callee, width));
}

void ProgramMachine::pop(bool isUnwinding, const Data &last, SymbolId top) {
  Frame frame = frames[top];
  const Invocation &call = frame.call;
  Control resume = controls[frame.resume];
  Draft draft{{.site = call.site, .call = call}, frame.saved ? dataSets[frame.saved] : last};
  uint32_t firstCalleeSymbol = draft.data.symbolCount;
  if (frame.saved && !leaveFrame(terms, draft.data, last))
    return;
  if (frame.isOutside)
    return emit(std::move(draft), isUnwinding ? Control{Phase::Unwinding, resume.call} : resume,
                top);

  if (isUnwinding) {
    bool leavesCallback = resume.phase == Phase::Inside || resume.phase == Phase::Outside;
    // A longjmp out of a true entry or of an exit handler has nowhere to go.
    if (!call.site && !(question.confinement && call.cause == Cause::Entry))
      return;
    draft.step.kind = Step::Kind::Unwind;
    return forkOnTests(PositionKind::Unwind, std::move(draft), [&](Draft &&tested) {
      dropArguments(call.cause, tested.data);
      if (call.cause == Cause::Inserted)
        dropArguments(Cause::Instruction, tested.data);
      emit(std::move(tested),
           leavesCallback ? Control{Phase::Unwinding, resume.call} : at(Phase::Jumping, call.site),
           top);
    });
  }

  if (TermId result = draft.data.take(Register::outcome())) {
    draft.data.set(Register::ofCall(call.cause, resultSlot), result);
    if (question.escapesFrom(call) && draft.data.object &&
        leadsTo(terms, draft.data.cells, result, draft.data.object))
      draft.data.threaded.hasEscaped = true;
  }
  draft.step.kind = Step::Kind::Return;
  forkOnTests(
      PositionKind::Return, std::move(draft),
      [&](Draft &&tested) { finish(resume, std::move(tested), top); }, firstCalleeSymbol);
}

void ProgramMachine::finish(Control resume, Draft &&draft, SymbolId popped) {
  Invocation call = draft.step.call;
  if (hasOffer(call, true)) {
    resume = {Phase::Offering, call, 0, steps.intern(draft.step)};
  } else {
    deliver(call, draft.data);
    // Callbacks and exit handlers may run again and again.
    if (call.cause == Cause::Callback || call.cause == Cause::Runtime)
      widenCells(draft.data, {call.callee, InstructionId()});
  }
  emit(std::move(draft), resume, popped);
}

void ProgramMachine::deliver(const Invocation &call, Data &data) {
  if (call.cause == Cause::Instruction && sliced.isTracked(call.site)) {
    TermId result = data.get(Register::ofCall(call.cause, resultSlot));
    bool fits = result && terms[result].width == index.instruction(call.site).width;
    data.set(call.site.instruction, fits ? result : unknownResult(data, call.site));
  }
  dropArguments(call.cause, data);
}

} // namespace caretaker
