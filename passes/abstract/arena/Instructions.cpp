#include "abstract/arena/ProgramMachine.h"
#include "abstract/data/Effects.h"
#include "abstract/data/Evaluate.h"
#include "abstract/data/Witness.h"

namespace caretaker {

/// At level 0: the largest term that a register keeps. Tests of flags and indices are far smaller.
constexpr uint32_t termSizeLimit = 24;
/// These take about as long as a step of the search.
constexpr uint32_t instructionsPerStep = 2;

TermId ProgramMachine::known(const Data &data, Operand operand) {
  return operand.kind == Operand::Kind::Register ? data.get(operand.instruction())
                                                 : constantOperand(terms, operand);
}

TermId ProgramMachine::unknown(Data &data, unsigned width, Sort sort) {
  return width ? data.newSymbol(terms, sort, width) : TermId();
}

TermId ProgramMachine::valueOf(Data &data, FunctionId function, Operand operand) {
  if (TermId value = known(data, operand))
    return value;
  return unknown(
      data, operand.width,
      sortOfUnknown(question, data.threaded.following == Following::ByOrigin, function, operand));
}

TermId ProgramMachine::unknownResult(Data &data, Site site) {
  data.set(site.instruction, {});
  return valueOf(data, site.function, resultOperand(index.program(), site));
}

bool ProgramMachine::runToStop(Data &data, Site &site) {
  FunctionSlice &slice = sliced.of(site.function);
  const FlowGraph &flow = index.flow(site.function);
  // With no stop on it, a path longer than the function has entered a loop that it never leaves.
  for (size_t left = index.function(site.function).body.size(); left > 0; --left) {
    InstructionId from = std::exchange(site.instruction, slice.nextExecuted(site.instruction));
    if (!site.instruction)
      return false;
    BlockId block = flow.blockOf[site.instruction];
    if (block == flow.blockOf[from] ? site.instruction < from
                                    : flow.isRetreating(flow.blockOf[from], block))
      widenCells(data, site);

    Opcode opcode = index.instruction(site).opcode;
    if (opcode == Opcode::Jump && flow.blocks[block].successors.size() == 1 &&
        !precision.finiteLoops.contains(
            {site.function, flow.blocks[flow.blocks[block].successors[0]].last})) {
      InstructionId target = index.operands(site)[0].instruction();
      takeEdge(data, site, target);
      site.instruction = target;
    } else if (opcode == Opcode::Call || site.instruction == flow.blocks[block].last) {
      dropDeadRegisters(data, site);
      return true;
    } else if (budget.spend(++executedCount % instructionsPerStep == 0) && execute(data, site)) {
      site.instruction = nextInstruction(site.instruction);
    } else {
      return false;
    }
  }
  return false;
}

void ProgramMachine::dropDeadRegisters(Data &data, Site site) {
  FunctionSlice &slice = sliced.of(site.function);
  llvm::erase_if(data.registers, [&](auto entry) {
    InstructionId value = entry.first.instruction();
    return value && !slice.isLive(value, site.instruction);
  });
}

bool ProgramMachine::execute(Data &data, Site site) {
  const Instruction &instruction = index.instruction(site);
  llvm::ArrayRef<Operand> operands = index.operands(site);
  switch (instruction.opcode) {
  case Opcode::Parameter:
    if (!data.get(site.instruction))
      data.set(site.instruction, unknownResult(data, site));
    return true;
  case Opcode::Store:
  case Opcode::CopyMemory:
  case Opcode::FillMemory:
  case Opcode::VaStart:
  case Opcode::Asm: {
    auto operand = [&](size_t i) { return known(data, operands[i]); };
    applyWrite(question, terms, data.cells, site, operand);
    noteEscape(data, site, operand);
    break;
  }
  default: break;
  }

  llvm::SmallVector<TermId, 4> values;
  if (isPure(instruction.opcode))
    for (Operand operand : operands)
      values.push_back(valueOf(data, site.function, operand));
  TermId result = compute(data, site, values);
  if (!result || terms[result].size > termSizeLimit << levelOf(site.function))
    result = unknownResult(data, site);
  data.set(site.instruction, result);

  auto guard = overflowGuard(terms, instruction, values);
  return !guard || data.assume(terms, guard->first, guard->second);
}

TermId ProgramMachine::compute(Data &data, Site site, llvm::MutableArrayRef<TermId> values) {
  const Instruction &instruction = index.instruction(site);
  if (instruction.opcode == Opcode::Alloca)
    return data.newSymbol(terms, Sort::Fresh, terms.pointerWidth());
  if (instruction.opcode == Opcode::Load)
    return load(data, site);
  if (!isPure(instruction.opcode))
    return {};
  if (data.threaded.following == Following::ByOrigin)
    if (TermId decided = compareWithObject(terms, question, site, values, data.object))
      return decided;
  return evaluatePure(terms, instruction, values);
}

TermId ProgramMachine::load(Data &data, Site site) {
  const Instruction &instruction = index.instruction(site);
  Access access{terms.whenNonNull(known(data, index.operands(site)[0])), instruction.size,
                pointers.regionOf(site)};
  if (instruction.width == 0 || !access.address)
    return {};
  bool isRemembered = isStable(question, terms, site, access.address);
  if (TermId value =
          isRemembered ? memory.load(data.cells, access, instruction.width).value : TermId())
    return value;
  TermId value = unknownResult(data, site);
  if (question.hasCaller() && instruction.isPointer && isOutside(terms, access.address))
    value = data.newSymbol(terms, outsideSort(terms[value]), instruction.width);
  if (isRemembered)
    data.cells.push_back({access.address, access.size, Cell::Kind::Value, value, access.region});
  return value;
}

void ProgramMachine::noteEscape(Data &data, Site write, OperandTerms operand) {
  bool isStore = index.instruction(write).opcode == Opcode::Store;
  if (!question.followsEscape() || !(isStore || isCopy(index, write)))
    return;
  TermId address = terms.whenNonNull(operand(0));
  bool isPublic = question.hasCaller() && address && isOutside(terms, address);
  if (!isPublic && !handsToThread(question, write))
    return;
  llvm::SmallVector<TermId> values;
  if (!isStore)
    for (const Cell &cell : copiedCells(terms, data.cells, address, operand(2)))
      values.push_back(cell.value);
  else if (TermId value = operand(1))
    values.push_back(value);
  for (TermId value : values)
    if (data.object && leadsTo(terms, data.cells, value, data.object))
      data.threaded.hasEscaped = true;
  for (TermId value : values)
    if (TermId holder = terms.rootOf(terms.whenNonNull(value));
        isPublic && holder && terms[holder].isSymbol())
      data.changeSort(terms, holder, Sort::Outside);
}

void ProgramMachine::takeEdge(Data &data, Site jump, InstructionId target) {
  const Function &function = index.function(jump.function);
  const FlowGraph &flow = index.flow(jump.function);
  FunctionSlice &slice = sliced.of(jump.function);
  bool isRetreating = flow.isRetreating(flow.blockOf[jump.instruction], flow.blockOf[target]);

  llvm::SmallVector<std::pair<InstructionId, TermId>, 4> assigned;
  for (InstructionId phi = target; function.body[phi].opcode == Opcode::Phi;
       phi = nextInstruction(phi))
    if (slice.isTracked(phi))
      assigned.emplace_back(
          phi, valueOf(data, jump.function, incomingValue(function, phi, jump.instruction)));
  Site head{jump.function, target};
  for (auto [phi, value] : assigned)
    data.set(phi, isRetreating
                      ? widening.widen(data, value, head, phi.index(), levelOf(jump.function))
                      : value);
  if (isRetreating)
    widenCells(data, head);
}

void ProgramMachine::widenCells(Data &data, Site site) {
  for (Cell &cell : data.cells)
    if (cell.kind == Cell::Kind::Value)
      cell.value =
          widening.widen(data, cell.value, site, widening.placeOf(cell), levelOf(site.function));
}

bool ProgramMachine::isConsistent(const Data &data, FunctionId function) {
  if (!solver || !precision.asksSolver.contains(function) || data.facts.areSimple(terms))
    return true;
  auto [answer, isNew] = answers.try_emplace({data.facts.list.begin(), data.facts.list.end()});
  if (isNew)
    answer->second = hasEasyWitness(terms, data.facts, budget)
                         ? Solver::Answer::Satisfiable
                         : solver->check(terms, data.facts.list, budget);
  return answer->second != Solver::Answer::Contradictory;
}

void ProgramMachine::branch(Site site, const Data &data) {
  const Function &function = index.function(site.function);
  const FlowGraph &flow = index.flow(site.function);
  TermId condition = function.body[site.instruction].opcode == Opcode::Jump
                         ? TermId()
                         : known(data, index.operands(site)[0]);
  std::vector<std::pair<InstructionId, ValueSet>> ways;
  if (condition)
    ways = waysOut(function, site.instruction);
  else
    for (BlockId successor : flow.blocks[flow.blockOf[site.instruction]].successors)
      ways.emplace_back(flow.blocks[successor].first, ValueSet::all(1));

  for (const auto &[target, values] : ways) {
    Draft draft{{.kind = Step::Kind::Branch, .site = site, .target = target},
                data,
                precision.tolls.lookup({site, target})};
    if (condition &&
        (!draft.data.assume(terms, condition, values) ||
         (draft.data.facts.list != data.facts.list && !isConsistent(draft.data, site.function))))
      continue;
    takeEdge(draft.data, site, target);
    emit(std::move(draft), at(Phase::Next, {site.function, target}));
  }
}

void ProgramMachine::leave(Site site, Data data) {
  llvm::ArrayRef<Operand> operands = index.operands(site);
  TermId result;
  if (!operands.empty() && sliced.isTracked(site))
    result = known(data, operands[0]);
  data.registers.clear();
  data.set(Register::outcome(), result);
  if (index.isRecursive(site.function)) {
    data.set(Register::outcome(), widening.widen(data, result, site, Register::outcome().number(),
                                                 levelOf(site.function)));
    widenCells(data, site);
  }
  emit({{.kind = Step::Kind::Leave, .site = site}, std::move(data)}, {Phase::Leaving});
}

} // namespace caretaker
