#include "verify/replay/Executor.h"

#include "abstract/data/Evaluate.h"
#include "abstract/data/Identity.h"

#include <llvm/ADT/SmallVectorExtras.h>

namespace caretaker {

using Kind = Step::Kind;
using Flow = Behaviour::Flow;

/// Bounds the recursion over terms, and the solver's work.
constexpr uint32_t termSizeLimit = 400;

llvm::Expected<std::unique_ptr<Replay>> replayPath(const Question &question, const RunPath &path,
                                                   const PathSlice &slice, Budget &budget,
                                                   llvm::MutableArrayRef<SkippedTurns> skips) {
  auto replay = std::make_unique<Replay>(question.index->program().pointerWidth);
  Executor executor(question, path, *replay, budget);
  for (EventId id : llvm::drop_begin(path.events.ids())) {
    if (!budget.spend())
      return budget.error("replaying a run");
    executor.advanceTo(id);
    if (slice.isNeeded[id])
      executor.execute();
    for (SkippedTurns &skip : skips)
      for (auto [phi, stride] : skip.counters)
        if (phi == id)
          executor.skipTurns(skip, stride);
  }
  return replay;
}

Executor::Executor(const Question &question, const RunPath &path, Replay &replay, Budget &budget)
    : question(question), index(*question.index), path(path), replay(replay), budget(budget),
      terms(replay.terms), memory(terms, index.program(), index.pointers()) {
  replay.values.resize(path.events.size());
  replay.symbolsBefore.resize(path.events.size());
  if (question.instance.kind != Instance::Kind::None && !question.startsWithoutObject())
    following = Following::ByValue;
  if (std::optional<Operand> address = question.instance.address(index))
    object.term = terms.resize(constantOperand(terms, *address), 64, false);
}

void Executor::advanceTo(EventId id) {
  const Event &event = path.events[id];
  if (!event.isInstruction() || index.instruction(event.step.site).opcode != Opcode::Phi)
    for (auto [phi, definition] : std::exchange(phis, {}))
      definitions[{path.events[definition].activation, phi}] = definition;
  now = id;
  replay.symbolsBefore[id] = lostSymbols.size();
}

void Executor::execute() {
  const Event &event = path.events[now];
  if (event.isInstruction())
    executeInstruction(event);
  else
    executeStep(event);
}

void Executor::skipTurns(SkippedTurns &skip, int64_t stride) {
  if (!skip.count)
    skip.count = newSymbol(Sort::Free, 64, false);
  TermId &value = replay.values[now].term;
  unsigned width = terms[value].width;
  // Few enough that the counter does not go all the way round.
  require(skip.count, ValueSet::between(64, 0, (signBit(width) - 1) / std::abs(stride)), {});
  value = terms.binary(Opcode::Offset, value,
                       terms.binary(Opcode::Multiply, terms.resize(skip.count, width, false),
                                    terms.constant(width, stride)));
}

TermId Executor::newSymbol(Sort sort, unsigned width, bool isLost) {
  if (width == 0)
    return {};
  lostSymbols.push_back(isLost);
  return terms.symbol(sort, width, lostSymbols.size() - 1);
}

TermId Executor::unknown(FunctionId function, Operand operand, bool isLost) {
  return newSymbol(sortOfUnknown(question, following == Following::ByOrigin, function, operand),
                   operand.width, isLost);
}

Traced Executor::valueOf(ActivationId activation, FunctionId function, Operand operand) {
  if (operand.kind == Operand::Kind::Register)
    if (EventId definition = definitions.lookup({activation, operand.instruction()}))
      return {replay.values[definition].term, {definition}};
  TermId constant = constantOperand(terms, operand);
  return {constant ? constant : unknown(function, operand, true)};
}

void Executor::define(ActivationId activation, InstructionId instruction, Traced value) {
  Site site{path.events[path.activations[activation]].step.call.callee, instruction};
  if (!value.term || terms[value.term].size > termSizeLimit ||
      terms[value.term].width != index.instruction(site).width)
    value.term = unknown(site.function, resultOperand(index.program(), site), true);
  replay.values[now] = std::move(value);
  if (index.instruction(site).opcode == Opcode::Phi)
    phis.emplace_back(instruction, now);
  else
    definitions[{activation, instruction}] = now;
}

void Executor::require(TermId term, const ValueSet &values, Sources sources) {
  std::optional<uint64_t> constant = terms.constantOf(term);
  if (!values.isAll() && !(constant && values.contains(*constant)))
    replay.constraints.push_back({{term, terms.intern(values)}, now, std::move(sources)});
}

void Executor::executeInstruction(const Event &event) {
  Site site = event.step.site;
  const Instruction &instruction = index.instruction(site);
  Traced result;
  auto operandValues = [&] {
    return llvm::map_to_vector(index.operands(site),
                               [&](Operand operand) { return valueOf(event, operand); });
  };
  switch (instruction.opcode) {
  case Opcode::Parameter: result = parameterValue(event); break;
  case Opcode::Alloca: result.term = newSymbol(Sort::Fresh, terms.pointerWidth(), false); break;
  case Opcode::Load: result = load(event); break;
  case Opcode::Phi:
    result =
        valueOf(event, incomingValue(index.function(site.function), site.instruction, event.jump));
    break;
  case Opcode::Store:
  case Opcode::CopyMemory:
  case Opcode::FillMemory: return write(operandValues());
  case Opcode::VaStart:
  case Opcode::Asm: write({}); break;
  case Opcode::Opaque: break;
  default: {
    llvm::SmallVector<TermId, 4> values;
    for (const Traced &operand : operandValues()) {
      values.push_back(operand.term);
      result.sources.append(operand.sources);
    }
    if (following == Following::ByOrigin)
      result.term = compareWithObject(terms, question, site, values, object.term);
    if (!result.term)
      result.term = evaluatePure(terms, instruction, values);
    if (auto guard = overflowGuard(terms, instruction, values))
      require(guard->first, guard->second, {now});
  }
  }
  define(event.activation, site.instruction, std::move(result));
}

Traced Executor::parameterValue(const Event &event) {
  Site site = event.step.site;
  EventId start = path.activations[event.activation];
  const Event &call = path.events[start];
  if (call.step.call.cause == Cause::Instruction) {
    llvm::ArrayRef<Operand> arguments = index.operands(call.step.site).drop_front();
    return site.instruction.index() < arguments.size()
               ? valueOf(call, arguments[site.instruction.index()])
               : Traced();
  }
  auto tested = slots.find({start, site.instruction.index()});
  if (tested != slots.end())
    return tested->second;
  bool isEntry = call.step.call.cause == Cause::Entry;
  if (isEntry && question.hasCaller() && index.instruction(site).isPointer)
    return {newSymbol(Sort::Given, terms.pointerWidth(), false)};
  return {unknown(site.function, resultOperand(index.program(), site), !isEntry)};
}

void Executor::applyWriteEvent(EventId id, Cells &target) {
  const Event &event = path.events[id];
  const llvm::SmallVector<Traced> &operands = writes[id];
  auto operand = [&](size_t number) {
    return number < operands.size() ? operands[number].term : TermId();
  };
  budget.spend(target.size() / 16);
  if (event.isInstruction())
    applyWrite(question, terms, target, event.step.site, operand, id.index());
  else
    applyCall(question, terms, target, event.step.call, operand, id.index());
}

size_t Executor::destinationOf(const Event &write) const {
  return index.behaviour(write.step.call.callee).writtenArgument.value_or(0);
}

void Executor::write(llvm::SmallVector<Traced> operands) {
  const Event &event = path.events[now];
  Sources &sources = replay.values[now].sources;
  for (const Traced &operand : operands)
    sources.append(operand.sources);
  bool isStore =
      event.isInstruction() && index.instruction(event.step.site).opcode == Opcode::Store;
  bool copies = operands.size() > 2 && isCopy(index, event.step.site);
  if (copies && operands[1].term && operands[2].term)
    if (uint64_t size = terms.constantOf(operands[2].term).value_or(0);
        size != 0 && size <= INT32_MAX)
      if (RegionId source = index.pointers().sourceOf(event.step.site))
        cells.append(initialCells({operands[1].term, uint32_t(size), source}, 0));
  if (!isStore && operands.size() > 1 && operands[1].term)
    for (const Cell &copied : cells)
      if (terms.baseOf(copied.address) == terms.baseOf(terms.whenNonNull(operands[1].term)))
        sources.push_back(EventId(copied.origin));
  size_t destination = destinationOf(event);
  if (operands.empty() && index.behaviour(event.step.call.callee).writtenArgument &&
      event.step.call.cause == Cause::Instruction &&
      destination + 1 < index.operands(event.step.site).size()) {
    operands.resize(destination + 1);
    operands.back() = valueOf(event, index.operands(event.step.site)[destination + 1]);
  }
  writes[now] = operands;
  applyWriteEvent(now, cells);
  if (isStore) {
    replay.values[now].term = operands[1].term;
    if (question.followsEscape())
      noteStore(operands[0], operands[1]);
  }
  if (copies && question.followsEscape())
    noteCopy(operands);
}

Cells Executor::initialCells(const Access &access, unsigned width) {
  auto place = path.startsAtMain ? memory.placeInGlobal(access.address) : std::nullopt;
  std::optional<Cell> cell =
      place ? memory.initialCell(place->first, place->second, access.size, width, access.region)
            : std::nullopt;
  if (!cell)
    return {};
  Cells left = {*cell};
  for (const auto &[id, operands] : writes) {
    applyWriteEvent(id, left);
    llvm::erase_if(left, [](const Cell &other) { return other.origin != 0; });
    if (left.empty())
      return {};
  }
  replay.initialCells[now] = {place->first, place->second, access.size, static_cast<uint8_t>(width),
                              access.region};
  return left;
}

bool Executor::recall(const Access &access, unsigned width, Traced &result) {
  budget.spend((cells.size() + writes.size()) / 16);
  Memory::Content content = memory.load(cells, access, width);
  RegionId region = access.region;
  result.term = content.value;
  if (content.origin != 0) {
    result.sources.push_back(EventId(content.origin));
    region = llvm::find_if(cells, [&](const Cell &cell) {
               return cell.origin == content.origin;
             })->region;
  }
  if (Cells initial = result.term ? Cells() : initialCells(access, width); !initial.empty())
    result.term = initial.front().value;
  // The arena keeps the cell only if it knows where the writes in between go.
  bool wasWritten = false;
  for (auto at = writes.upper_bound(EventId(content.origin)); at != writes.end(); ++at)
    if (Site writer = path.events[at->first].step.site;
        !writer || index.pointers().mayWrite(writer, region)) {
      wasWritten = true;
      if (size_t destination = destinationOf(path.events[at->first]);
          result.term && destination < at->second.size())
        result.sources.append(at->second[destination].sources);
    }
  return wasWritten;
}

Traced Executor::load(const Event &event) {
  Site site = event.step.site;
  const Instruction &instruction = index.instruction(site);
  Traced result = valueOf(event, index.operands(site)[0]);
  Access access{terms.whenNonNull(std::exchange(result.term, {})), instruction.size,
                index.pointers().regionOf(site), now.index()};
  if (instruction.width == 0 || !isStable(question, terms, site, access.address))
    return result;
  bool wasWritten = recall(access, instruction.width, result);
  if (result.term)
    return result;

  result.term = unknown(site.function, resultOperand(index.program(), site),
                        wasWritten || path.startsAtMain || isLost(access.address));
  if (question.hasCaller() && instruction.isPointer && isPublished(access.address))
    result.term =
        newSymbol(outsideSort(terms[result.term]), instruction.width, isLost(result.term));
  cells.push_back(
      {access.address, access.size, Cell::Kind::Value, result.term, access.region, now.index()});
  return result;
}

Traced Executor::slotValue(const Event &event, Slot slot) {
  const Invocation &call = event.step.call;
  if (slot != resultSlot && call.cause == Cause::Instruction &&
      !slots.contains({event.start, slot}))
    slots[{event.start, slot}] = valueOf(event, call.operandOf(index.program(), slot)->operand);
  Traced &value = slots[{event.start, slot}];
  if (!value.term) {
    bool mayHold = following == Following::ByOrigin && question.instance.mayHold(index, call, slot);
    bool isInput =
        slot == resultSlot ? !index.function(call.callee).hasBody() : call.cause == Cause::Entry;
    value.term = newSymbol(mayHold ? Sort::Vague : Sort::Free,
                           call.typeOf(index.program(), slot)->width, !isInput);
  }
  return value;
}

void Executor::executeStep(const Event &event) {
  const Step &step = event.step;
  switch (step.kind) {
  case Kind::Branch:
    if (index.instruction(step.site).opcode != Opcode::Jump)
      if (Traced condition = valueOf(event, index.operands(step.site)[0]); condition.term)
        for (const auto &[target, values] :
             waysOut(index.function(step.site.function), step.site.instruction))
          if (target == step.target)
            require(condition.term, values, condition.sources);
    return;
  case Kind::Call: requireCallee(event); return checkTests(event);
  case Kind::Leave:
    if (llvm::ArrayRef<Operand> operands = index.operands(step.site); !operands.empty()) {
      replay.values[now] = valueOf(event, operands[0]);
      slots[{path.activations[event.activation], resultSlot}] = {replay.values[now].term, {now}};
    }
    return;
  case Kind::Return: checkTests(event); return deliver(event);
  case Kind::Pass: return pass(event);
  case Kind::Divert: return divert(event);
  case Kind::Overshoot:
  case Kind::Land: return reachFrame(event);
  case Kind::Offer:
    return requireCondition(event, question.permissions[step.permission]->pattern, true);
  case Kind::Decide: {
    const Permission &permission = *question.permissions[step.permission];
    bool isChoice = permission.kind == Permission::Kind::Choose;
    unsigned width = index.function(step.call.callee).result.width;
    if ((isChoice || step.choice) && !permission.results.empty() && width != 0)
      supplied = terms.constant(width, permission.results[isChoice ? step.choice : 0]);
    return;
  }
  case Kind::Denied: checkTests(event); return deliver(event);
  case Kind::Unwind: return checkTests(event);
  case Kind::End:
    if (step.choice == Step::Finished && !escapeRoute.empty())
      require(terms.truth(false), true, escapeRoute);
    if (step.choice == Step::Finished && mayHaveEscaped)
      noteGuess();
    return;
  default: return;
  }
}

void Executor::requireCallee(const Event &event) {
  const Invocation &call = event.step.call;
  if (supplied && event.step.kind == Kind::Call)
    slots[{now, resultSlot}] = {std::exchange(supplied, {})};
  if (call.cause != Cause::Instruction || !call.callee ||
      index.pointers().callees(call.site).size() < 2)
    return;
  Traced target = valueOf(event, index.operands(call.site)[0]);
  require(terms.binary(Opcode::Equal, target.term,
                       terms.address(Term::Kind::Function, call.callee.index())),
          true, target.sources);
}

llvm::SmallVector<Traced> Executor::modelledArguments(const Event &event) {
  const Invocation &call = event.step.call;
  const Behaviour &behaviour = index.behaviour(call.callee);
  bool isModelled = behaviour.memory != Behaviour::Memory::None || behaviour.returnedArgument ||
                    behaviour.flow == Flow::SetJump || behaviour.flow == Flow::LongJump;
  if (call.cause != Cause::Instruction || !isModelled)
    return {};
  return llvm::map_to_vector(index.operands(call.site).drop_front(),
                             [&](Operand operand) { return valueOf(event, operand); });
}

void Executor::pass(const Event &event) {
  const Invocation &call = event.step.call;
  bool hasFrame = event.start != now;
  if (!hasFrame)
    requireCallee(event);
  llvm::SmallVector<Traced> arguments = modelledArguments(event);
  write(arguments);
  noteArgumentsKept(event);

  if (call.callee && !index.function(call.callee).hasBody()) {
    unsigned width = index.function(call.callee).result.width;
    auto argument = [&](size_t number) {
      return number < arguments.size() ? arguments[number].term : TermId();
    };
    TermId result = modelledResult(
        index, terms, cells, call, argument,
        [&](Sort sort, unsigned bits) { return newSymbol(sort, bits, false); }, now.index());
    if (std::optional<Access> place =
            result ? std::nullopt : answerPlace(question, terms, call, argument)) {
      recall(*place, width, replay.values[now]);
      result = replay.values[now].term;
      if (!result) {
        result = newSymbol(Sort::Free, width, false);
        cells.push_back(
            {place->address, place->size, Cell::Kind::Value, result, place->region, now.index()});
      }
    }
    if (index.behaviour(call.callee).flow == Flow::SetJump && !arguments.empty()) {
      Traced token{newSymbol(Sort::Fresh, terms.pointerWidth(), false), {now}};
      tokens[{event.activation, call.site.instruction}] = token;
      memory.store(cells,
                   {terms.whenNonNull(arguments[0].term), terms.pointerWidth() / 8,
                    index.pointers().regionOf(call.site), now.index()},
                   token.term);
      result = terms.constant(width = index.instruction(call.site).width, 0);
    }
    if (width != 0) {
      slots[{event.start, resultSlot}] = {
          result && terms[result].width == width ? result : TermId(), {now}};
      require(slotValue(event, resultSlot).term, resultRange(index, call.callee, width), {now});
    }
  }
  if (hasFrame)
    return;
  excludeForbidden(event, PositionKind::Return);
  deliver(event);
}

void Executor::deliver(const Event &event) {
  const Invocation &call = event.step.call;
  Traced result = slots[{event.start, resultSlot}];
  if (supplied && event.step.kind == Kind::Denied)
    result.term = std::exchange(supplied, {});
  if (result.term && question.escapesFrom(call))
    noteEscape(result, {});
  if (call.cause != Cause::Instruction)
    return;
  if (!result.term && !call.callee)
    result.term = unknown(call.site.function, resultOperand(index.program(), call.site), true);
  result.sources.append(replay.values[now].sources);
  define(event.activation, call.site.instruction, std::move(result));
}

void Executor::divert(const Event &event) {
  llvm::SmallVector<Traced> arguments = modelledArguments(event);
  if (event.start == now)
    requireCallee(event);
  write({});
  jumpToken = jumpValue = {};
  if (arguments.size() < 2 || index.behaviour(event.step.call.callee).flow != Flow::LongJump)
    return;
  Memory::Content content =
      memory.load(cells, {terms.whenNonNull(arguments[0].term), terms.pointerWidth() / 8},
                  terms.pointerWidth());
  jumpToken = {content.value, arguments[0].sources};
  jumpToken.sources.push_back(EventId(content.origin));
  jumpValue = arguments[1];
  jumpValue.sources.push_back(now);
}

void Executor::reachFrame(const Event &event) {
  const Step &step = event.step;
  bool lands = step.kind == Kind::Land;
  for (InstructionId setJump : index.setJumps(step.site.function))
    if (auto token = tokens.find({event.activation, setJump});
        token != tokens.end() && jumpToken.term && (!lands || setJump == step.target))
      require(terms.binary(Opcode::Equal, jumpToken.term, token->second.term), lands,
              jumpToken.sources);

  Site landing{step.site.function, step.target};
  unsigned width = lands ? index.instruction(landing).width : 0;
  if (width == 0)
    return;
  TermId value = jumpValue.term
                     ? jumpValue.term
                     : unknown(landing.function, resultOperand(index.program(), landing), true);
  define(event.activation, step.target, {setJumpResult(terms, value, width), jumpValue.sources});
}

} // namespace caretaker
