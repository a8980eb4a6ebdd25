#include "pointers/solver/Builder.h"

#include <numeric>

namespace caretaker::pointers {
namespace {

using Holds = FlowGraph::Holds;
using Role = Access::Role;

/// Larger constants are no distances within an object. Keeps offsets far from overflow.
constexpr int64_t farthestMove = int64_t(1) << 32;

bool isFar(int64_t bytes) { return bytes > farthestMove || bytes < -farthestMove; }

/// The instruction that made the address, before any Offset.
const Instruction *baseOf(const Function &function, Operand address) {
  // Unreachable code may define a value by itself.
  for (size_t steps = 0; address.kind == Operand::Kind::Register && steps < 16; ++steps) {
    const Instruction &instruction = function.body[address.instruction()];
    if (instruction.opcode != Opcode::Offset)
      return &instruction;
    address = function.operands(address.instruction())[0];
  }
  return nullptr;
}

bool isMember(const Function &function, Operand address) {
  return address.kind == Operand::Kind::Register && function.body[address.instruction()].record;
}

} // namespace

bool Builder::mayHoldAddress(const Instruction &instruction) const {
  switch (instruction.opcode) {
  case Opcode::Store:
  case Opcode::CopyMemory:
  case Opcode::FillMemory:
  case Opcode::VaStart:
  case Opcode::Jump:
  case Opcode::Branch:
  case Opcode::Switch:
  case Opcode::Return:
  case Opcode::Unreachable: return false;
  default: return plan.isRough ? instruction.isPointer : instruction.width != 1;
  }
}

Holds Builder::holdsOf(uint8_t width) const {
  return width != 0 && width < program.pointerWidth ? Holds::Narrow : Holds::Anything;
}

/// Loads, Offsets and extensions get theirs from `define`, unless an earlier instruction uses them.
void Builder::addValueNodes(FunctionId id) {
  const Function &function = program.functions[id];
  auto addNode = [&](InstructionId at) {
    if (NodeId &node = solution.values[id][at]; !node && mayHoldAddress(function.body[at]))
      node = graph.addNode(holdsOf(function.body[at].width));
  };
  for (InstructionId at : function.body.ids()) {
    if (Opcode opcode = function.body[at].opcode;
        opcode != Opcode::Load && opcode != Opcode::Offset && opcode != Opcode::ZeroExtend &&
        opcode != Opcode::SignExtend)
      addNode(at);
    for (Operand operand : function.operands(at))
      if (operand.kind == Operand::Kind::Register && operand.instruction() >= at)
        addNode(operand.instruction());
  }
}

/// Code that reads `p->q->r` again and again then costs no more than reading it once.
void Builder::define(Site site, NodeId value) {
  if (NodeId &own = solution.values[site.function][site.instruction]; own)
    graph.addEdge(value, own);
  else
    own = value;
}

void Builder::reach(FunctionId id) {
  const Function &function = program.functions[id];
  if (!solution.values[id].empty())
    return;
  const Wrapper &wrapper = wrappers[id];
  IdVector<InstructionId, NodeId> &values = solution.values[id];
  values.resize(function.body.size());
  if (wrapper.allocates) {
    frames[id].newObjects = graph.addNode(Holds::AnyNumber);
    for (InstructionId step :
         llvm::concat<const InstructionId>(wrapper.path, wrapper.forwardedCalls))
      values[step] = graph.addNode(Holds::AnyNumber);
  }
  addValueNodes(id);
  frames[id].result = graph.addNode(holdsOf(function.result.width));
  if (function.isVariadic)
    frames[id].variableArguments = addresses.objects.add({});

  graph.defer([this, id] {
    for (InstructionId at : program.functions[id].body.ids())
      translate({id, at});
    for (Operand result : wrappers[id].otherResults)
      graph.addEdge(nodeOf(id, result), frames[id].result);
  });
}

NodeId Builder::nodeOf(FunctionId function, Operand operand) {
  switch (operand.kind) {
  case Operand::Kind::Register: return solution.values[function][operand.instruction()];
  case Operand::Kind::Global:
  case Operand::Kind::Function: return graph.constant(addresses.ofConstant(operand));
  default: return {};
  }
}

Builder::Argument Builder::argumentOf(FunctionId function, Operand operand) {
  Argument argument{nodeOf(function, operand), operand.width};
  if (operand.kind == Operand::Kind::Integer)
    argument.constant = operand.value;
  return argument;
}

void Builder::noteAccess(Site site, Operand address, int64_t size, bool isWrite, Role role) {
  const Instruction *base = baseOf(program.functions[site.function], address);
  solution.accesses.push_back({site, nodeOf(site.function, address), size, isWrite, role,
                               base && base->opcode == Opcode::Alloca});
}

void Builder::translateOffset(Site site) {
  const Function &function = program.functions[site.function];
  const Instruction &instruction = function.body[site.instruction];
  llvm::ArrayRef<Operand> operands = function.operands(site.instruction);
  NodeId base = nodeOf(site.function, operands[0]);
  Move move{.bytes = operands[1].value};
  if (instruction.record)
    move.field = addresses.fields.of(instruction.record, instruction.member);
  // `(char *)0 + address`
  if (operands[0].kind == Operand::Kind::Integer) {
    NodeId sum = graph.addNode();
    for (size_t at = 2; at + 1 < operands.size(); at += 2)
      graph.addMove(nodeOf(site.function, operands[at]), {Move::Kind::Integer, {}, 0, 1}, sum);
    return define(site, sum);
  }
  for (size_t at = 2; at + 1 < operands.size(); at += 2)
    move.stride = std::gcd(move.stride, isFar(operands[at + 1].value) ? 1 : operands[at + 1].value);
  if (isFar(move.bytes))
    move = {.field = move.field, .stride = 1};
  define(site, move == Move() ? base : graph.movedNode(base, move));
}

void Builder::translateArithmetic(Site site) {
  const Function &function = program.functions[site.function];
  Opcode opcode = function.body[site.instruction].opcode;
  llvm::ArrayRef<Operand> operands = function.operands(site.instruction);
  NodeId result = solution.values[site.function][site.instruction];
  bool isSum = opcode == Opcode::Add || opcode == Opcode::Subtract;
  if (isSum && operands[1].kind == Operand::Kind::Integer && operands[1].value != 0 &&
      !isFar(operands[1].value)) {
    int64_t bytes = opcode == Opcode::Add ? operands[1].value : -operands[1].value;
    return graph.addMove(nodeOf(site.function, operands[0]), {Move::Kind::Integer, {}, bytes},
                         result);
  }
  // `a - b` leads back to `a` when `b` is added, but to `b` only when it is subtracted again.
  bool dropsRight = opcode == Opcode::Subtract && operands[0].kind != Operand::Kind::Integer;
  for (Operand operand : operands.drop_back(dropsRight))
    graph.addMove(nodeOf(site.function, operand), {Move::Kind::Integer, {}, 0, 1}, result);
}

void Builder::translateStore(Site site) {
  const Function &function = program.functions[site.function];
  uint32_t size = function.body[site.instruction].size;
  Operand address = function.operands(site.instruction)[0];
  Operand value = function.operands(site.instruction)[1];
  memory.store(nodeOf(site.function, address), size, nodeOf(site.function, value));
  noteAccess(site, address, size, true, Role::Region);

  // A loop that copies bytes may be copying whole structs.
  if (size != 1 || value.kind != Operand::Kind::Register || isMember(function, address) ||
      function.body[value.instruction()].opcode != Opcode::Load)
    return;
  if (Operand source = function.operands(value.instruction())[0]; !isMember(function, source)) {
    memory.copy(nodeOf(site.function, address), nodeOf(site.function, source), 1);
    solution.accesses.back().size = Access::copiedByte;
  }
}

void Builder::translate(Site site) {
  const Function &function = program.functions[site.function];
  const Instruction &instruction = function.body[site.instruction];
  llvm::ArrayRef<Operand> operands = function.operands(site.instruction);
  NodeId result = solution.values[site.function][site.instruction];
  auto node = [&](size_t index) { return nodeOf(site.function, operands[index]); };
  auto length = [&] { return lengthOf(argumentOf(site.function, operands[2]).constant); };

  switch (instruction.opcode) {
  case Opcode::Alloca:
    return graph.add(result, addresses.startOf(addresses.objects.add(
                                 {.kind = Object::Kind::Local,
                                  .site = site,
                                  .size = instruction.size ? instruction.size : unbounded})));
  case Opcode::Load:
    if (mayHoldAddress(instruction))
      define(site, memory.loadedNode(node(0), instruction.size, holdsOf(instruction.width)));
    return noteAccess(site, operands[0], instruction.size, false, Role::Region);
  case Opcode::Store: return translateStore(site);
  case Opcode::Offset: return translateOffset(site);
  case Opcode::Add:
  case Opcode::Subtract:
  case Opcode::Multiply:
  case Opcode::UnsignedDivide:
  case Opcode::SignedDivide:
  case Opcode::UnsignedRemainder:
  case Opcode::SignedRemainder:
  case Opcode::ShiftLeft:
  case Opcode::UnsignedShiftRight:
  case Opcode::SignedShiftRight:
  case Opcode::And:
  case Opcode::Or:
  case Opcode::Xor: return translateArithmetic(site);
  case Opcode::ZeroExtend:
  case Opcode::SignExtend: return define(site, node(0));
  case Opcode::Truncate:
  case Opcode::Copy:
  case Opcode::Select:
  case Opcode::Phi:
    for (size_t at = instruction.opcode == Opcode::Select; at < operands.size(); ++at)
      graph.addEdge(node(at), result);
    return;
  case Opcode::Opaque:
    // Parts of an aggregate keep their value. An atomic addition, or a constant expression, moves
    // it.
    for (size_t at = 0; at < operands.size(); ++at) {
      bool isAggregate = instruction.width == 0 || operands[at].width == 0;
      if (isAggregate)
        graph.addEdge(node(at), result);
      else
        graph.addMove(node(at), {Move::Kind::Integer, {}, 0, 1}, result);
    }
    return;
  case Opcode::Call:
  case Opcode::Asm: return translateCall(site);
  case Opcode::CopyMemory:
    memory.copy(node(0), node(1), length());
    noteAccess(site, operands[1], length(), false, Role::Source);
    [[fallthrough]];
  case Opcode::FillMemory: return noteAccess(site, operands[0], length(), true, Role::Region);
  case Opcode::VaStart:
    if (ObjectId extra = frames[site.function].variableArguments)
      memory.store(graph.movedNode(node(0), {.stride = 1}), pointerSize,
                   graph.constant({extra, Fields::plain, 0, 1}));
    return noteAccess(site, operands[0], unbounded, true, Role::Region);
  default: return;
  }
}

} // namespace caretaker::pointers
