#include "abstract/CountedLoops.h"

namespace caretaker {

namespace {

/// An operand, followed back through casts and constant sums.
struct Shifted {
  Operand base;
  int64_t amount = 0;
  bool hasCasts = false;
  /// Whether some sum on the way is allowed to wrap around.
  bool mayWrap = false;

  bool isOf(InstructionId value) const {
    return base.kind == Operand::Kind::Register && base.instruction() == value;
  }
};

} // namespace

static Shifted withoutConstants(const Function &function, Operand operand) {
  Shifted shifted;
  uint64_t sum = 0;
  while (operand.kind == Operand::Kind::Register) {
    Opcode opcode = function.body[operand.instruction()].opcode;
    llvm::ArrayRef<Operand> operands = function.operands(operand.instruction());
    bool isCast = opcode >= Opcode::ZeroExtend && opcode <= Opcode::Copy;
    bool isSum =
        (opcode == Opcode::Add || opcode == Opcode::Subtract || opcode == Opcode::Offset) &&
        operands.size() == 2 && operands[1].kind == Operand::Kind::Integer;
    if (!isCast && !isSum)
      break;
    if (isSum)
      sum += opcode == Opcode::Subtract ? -uint64_t(operands[1].value) : operands[1].value;
    shifted.hasCasts |= isCast && opcode != Opcode::Copy;
    shifted.mayWrap |=
        isSum && opcode != Opcode::Offset && !function.body[operand.instruction()].cannotOverflow;
    operand = operands[0];
  }
  shifted.base = operand;
  shifted.amount = static_cast<int64_t>(sum);
  return shifted;
}

std::optional<Counter> counterOf(const ProgramIndex &index, FunctionId id, Operand operand) {
  const Function &function = index.function(id);
  const FlowGraph &flow = index.flow(id);
  Operand base = withoutConstants(function, operand).base;
  if (base.kind != Operand::Kind::Register ||
      function.body[base.instruction()].opcode != Opcode::Phi)
    return std::nullopt;

  Counter counter{base.instruction()};
  BlockId head = flow.blockOf[counter.phi];
  for (BlockId from : flow.blocks[head].predecessors) {
    if (flow.blocks[from].rank == UINT32_MAX || !flow.isRetreating(from, head))
      continue;
    Shifted next =
        withoutConstants(function, incomingValue(function, counter.phi, flow.blocks[from].last));
    if (!next.isOf(counter.phi) || next.amount == 0 ||
        (counter.stride != 0 && counter.stride != next.amount))
      return std::nullopt;
    counter.stride = next.amount;
    counter.mayWrap |= next.mayWrap;
    counter.hasCasts |= next.hasCasts;
  }
  return counter.stride != 0 ? std::optional(counter) : std::nullopt;
}

bool leavesCountedLoop(const ProgramIndex &index, Site branch, InstructionId target) {
  llvm::ArrayRef<Operand> operands = index.operands(branch);
  if (index.instruction(branch).opcode != Opcode::Branch ||
      operands[0].kind != Operand::Kind::Register || target != operands[2].instruction())
    return false;
  Site test{branch.function, operands[0].instruction()};
  Opcode opcode = index.instruction(test).opcode;
  if (opcode < Opcode::NotEqual || opcode > Opcode::SignedLessEqual)
    return false;
  const FlowGraph &flow = index.flow(branch.function);
  return llvm::any_of(index.operands(test), [&](Operand compared) {
    std::optional<Counter> counter = counterOf(index, branch.function, compared);
    BlockId head = counter ? flow.blockOf[counter->phi] : BlockId();
    return head == flow.blockOf[branch.instruction] ||
           head == flow.blockOf[operands[1].instruction()];
  });
}

/// The comparison that a Branch tests, if it tests one.
static Site comparisonOf(const ProgramIndex &index, Site branch) {
  if (index.instruction(branch).opcode != Opcode::Branch ||
      index.operands(branch)[0].kind != Operand::Kind::Register)
    return {};
  Site test{branch.function, index.operands(branch)[0].instruction()};
  Opcode opcode = index.instruction(test).opcode;
  return opcode >= Opcode::Equal && opcode <= Opcode::SignedLessEqual ? test : Site();
}

/// Whether a value cannot move by `stride` forever while the comparison, whose operand `side` it
/// is, comes out as `truth`.
static bool isBounded(const ProgramIndex &index, Site test, size_t side, bool truth, int64_t stride,
                      bool mayWrap) {
  Opcode opcode = index.instruction(test).opcode;
  bool isUnit = stride == 1 || stride == -1;
  if (opcode == Opcode::Equal || opcode == Opcode::NotEqual)
    return truth == (opcode == Opcode::NotEqual) &&
           (!mayWrap || (isUnit && index.operands(test)[1 - side].kind == Operand::Kind::Integer));
  bool isStrict = truth == (opcode == Opcode::UnsignedLess || opcode == Opcode::SignedLess);
  bool isBelow = truth == (side == 0);
  return isBelow == (stride > 0) && (!mayWrap || (isUnit && isStrict));
}

/// Whether a path from the entry gets to `goal` without the edge.
static bool mayAvoid(const FlowGraph &flow, BlockId from, BlockId to, BlockId goal) {
  llvm::SmallDenseSet<BlockId, 16> seen;
  llvm::SmallVector<BlockId> pending = {BlockId(0)};
  while (!pending.empty()) {
    BlockId block = pending.pop_back_val();
    for (BlockId next : flow.blocks[block].successors)
      if ((block != from || next != to) && seen.insert(next).second)
        pending.push_back(next);
  }
  return seen.contains(goal);
}

/// Whether the way from a loop's head to `exit` gets back to the head only by entering anew.
static bool onlyLeaves(const FlowGraph &flow, BlockId head, BlockId exit) {
  llvm::SmallDenseSet<BlockId, 16> seen = {head, exit};
  llvm::SmallVector<BlockId> pending = {exit};
  while (!pending.empty()) {
    BlockId block = pending.pop_back_val();
    for (BlockId next : flow.blocks[block].successors) {
      if (next == head && flow.isRetreating(block, head))
        return false;
      if (seen.insert(next).second)
        pending.push_back(next);
    }
  }
  return exit != head;
}

std::optional<Counter> counterOfFiniteLoop(const ProgramIndex &index, Site branch) {
  Site test = comparisonOf(index, branch);
  const FlowGraph &flow = index.flow(branch.function);
  for (size_t side = 0; test && side < 2; ++side) {
    Operand compared = index.operands(test)[side];
    std::optional<Counter> counter = counterOf(index, branch.function, compared);
    Shifted shifted = withoutConstants(index.function(branch.function), compared);
    if (counter && !counter->hasCasts &&
        flow.blockOf[counter->phi] == flow.blockOf[branch.instruction] &&
        !(counter->mayWrap && shifted.hasCasts) &&
        isBounded(index, test, side, true, counter->stride, counter->mayWrap) &&
        onlyLeaves(flow, flow.blockOf[branch.instruction],
                   flow.blockOf[index.operands(branch)[2].instruction()]))
      return counter;
  }
  return std::nullopt;
}

/// Whether the call is reached only past a test that bounds the parameter, which it moves by
/// `step`.
static bool isGuarded(const ProgramIndex &index, Site call, InstructionId parameter,
                      const Shifted &step) {
  const FlowGraph &flow = index.flow(call.function);
  for (InstructionId user : flow.users(parameter))
    for (InstructionId tester : flow.users(user)) {
      Site branch{call.function, tester};
      Site test = comparisonOf(index, branch);
      if (test.instruction != user)
        continue;
      Operand first = index.operands(test)[0];
      size_t side = first.kind != Operand::Kind::Register || first.instruction() != parameter;
      for (bool truth : {true, false})
        if (isBounded(index, test, side, truth, step.amount, step.mayWrap) &&
            flow.blockOf[call.instruction] != BlockId(0) &&
            !mayAvoid(flow, flow.blockOf[tester],
                      flow.blockOf[index.operands(branch)[truth ? 1 : 2].instruction()],
                      flow.blockOf[call.instruction]))
          return true;
    }
  return false;
}

bool isFiniteRecursion(const ProgramIndex &index, const Invocation &call) {
  if (!call.site || call.site.function != call.callee)
    return false;
  const Function &function = index.function(call.callee);
  return llvm::any_of(llvm::seq<size_t>(0, function.parameters.size()), [&](size_t number) {
    int64_t stride = 0;
    return llvm::all_of(index.invocations(call.callee), [&](const Invocation &other) {
      if (other.site.function != call.callee)
        return true;
      llvm::ArrayRef<Operand> operands = index.operands(other.site);
      if (other.cause != Cause::Instruction || number + 1 >= operands.size())
        return false;
      Shifted step = withoutConstants(function, operands[number + 1]);
      bool agrees = stride == 0 || (stride > 0) == (step.amount > 0);
      // Steps that may wrap must all be alike, or they could get past the bound by turns.
      agrees &= !step.mayWrap ||
                llvm::count_if(index.invocations(call.callee), [&](const Invocation &any) {
                  return any.site.function == call.callee;
                }) == 1;
      stride = step.amount;
      return step.isOf(InstructionId(number)) && stride != 0 && agrees && !step.hasCasts &&
             isGuarded(index, other.site, InstructionId(number), step);
    });
  });
}

} // namespace caretaker
