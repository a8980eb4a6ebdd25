#include "load/Interpreter.h"

#include "model/Print.h"

#include <llvm/ADT/APInt.h>

#include <cstring>
#include <deque>
#include <stdexcept>

namespace caretaker {
namespace {

using Kind = Operand::Kind;
using llvm::APInt;

uint64_t compute(Opcode opcode, const APInt &left, const APInt &right) {
  switch (opcode) {
  case Opcode::Add: return (left + right).getZExtValue();
  case Opcode::Subtract: return (left - right).getZExtValue();
  case Opcode::Multiply: return (left * right).getZExtValue();
  case Opcode::UnsignedDivide: return left.udiv(right).getZExtValue();
  case Opcode::SignedDivide: return left.sdiv(right).getZExtValue();
  case Opcode::UnsignedRemainder: return left.urem(right).getZExtValue();
  case Opcode::SignedRemainder: return left.srem(right).getZExtValue();
  case Opcode::ShiftLeft: return left.shl(right).getZExtValue();
  case Opcode::UnsignedShiftRight: return left.lshr(right).getZExtValue();
  case Opcode::SignedShiftRight: return left.ashr(right).getZExtValue();
  case Opcode::And: return (left & right).getZExtValue();
  case Opcode::Or: return (left | right).getZExtValue();
  case Opcode::Xor: return (left ^ right).getZExtValue();
  case Opcode::Equal: return left == right;
  case Opcode::NotEqual: return left != right;
  case Opcode::UnsignedLess: return left.ult(right);
  case Opcode::UnsignedLessEqual: return left.ule(right);
  case Opcode::SignedLess: return left.slt(right);
  default: return left.sle(right);
  }
}

/// The model's addresses are the interpreter's own; that of a function is its index plus one.
class Interpreter {
public:
  explicit Interpreter(const Program &program) : program(program) {
    for (const Global &global : program.globals) {
      globals.push_back(allocate(global.size));
      std::memcpy(at(globals.back()), global.bytes.data(), global.bytes.size());
    }
    for (GlobalId id : program.globals.ids())
      for (const InitialAddress &address : program.globals[id].addresses) {
        uint64_t value = valueOf(address.value, {}).getZExtValue();
        std::memcpy(at(globals[id.index()] + address.offset), &value, sizeof value);
      }
  }

  uint64_t call(FunctionId id, const std::vector<APInt> &arguments) {
    const Function &function = program.functions[id];
    if (function.name == "emit") {
      emitted.push_back(arguments.at(0).getSExtValue());
      return 0;
    }
    if (!function.hasBody())
      throw std::runtime_error("no body: " + function.name);
    std::vector<uint64_t> registers(function.body.size());
    std::vector<uint64_t> beforeJump;
    uint32_t lastJump = 0;
    for (uint32_t next = 0;;) {
      InstructionId now(next++);
      const Instruction &instruction = function.body[now];
      llvm::ArrayRef<Operand> operands = function.operands(now);
      std::vector<APInt> values;
      for (Operand operand : operands)
        values.push_back(
            valueOf(operand, instruction.opcode == Opcode::Phi ? beforeJump : registers));
      uint64_t &result = registers[now.index()];
      if (instruction.opcode == Opcode::Return)
        return values.empty() ? 0 : values[0].getZExtValue();
      if (instruction.opcode == Opcode::Parameter) {
        result = arguments.at(now.index()).getZExtValue();
      } else if (instruction.opcode == Opcode::Phi) {
        for (size_t index = 0; index < operands.size(); index += 2)
          if (operands[index].index == lastJump)
            result = values[index + 1].getZExtValue();
      } else if (instruction.opcode >= Opcode::Jump && instruction.opcode <= Opcode::Switch) {
        next = operands[takenLabel(instruction.opcode, values)].index;
        lastJump = now.index();
        beforeJump = registers;
      } else {
        result = evaluate(Site{id, now}, instruction, values);
      }
    }
  }

  std::vector<int64_t> emitted;

private:
  static void *at(uint64_t address) { return reinterpret_cast<void *>(address); }
  uint64_t allocate(size_t size) {
    return reinterpret_cast<uint64_t>(memory.emplace_back(size + 1).data());
  }

  APInt valueOf(Operand operand, const std::vector<uint64_t> &registers) const {
    uint64_t value = operand.kind == Kind::Register   ? registers[operand.index]
                     : operand.kind == Kind::Global   ? globals[operand.index] + operand.value
                     : operand.kind == Kind::Function ? operand.index + 1
                                                      : operand.value;
    return APInt(64, value).trunc(operand.width ? operand.width : 64);
  }

  static size_t takenLabel(Opcode opcode, const std::vector<APInt> &values) {
    if (opcode != Opcode::Switch)
      return opcode == Opcode::Jump ? 0 : values[0].isZero() ? 2 : 1;
    for (size_t index = 2; index < values.size(); index += 2)
      if (values[index] == values[0])
        return index + 1;
    return 1;
  }

  uint64_t evaluate(Site site, const Instruction &instruction, const std::vector<APInt> &values) {
    if (instruction.opcode >= Opcode::Add && instruction.opcode <= Opcode::SignedLessEqual)
      return compute(instruction.opcode, values[0], values[1]);
    auto bits = [&](size_t index) { return values[index].getZExtValue(); };
    uint64_t result = 0;
    switch (instruction.opcode) {
    case Opcode::Alloca: return allocate(instruction.size);
    case Opcode::Load: std::memcpy(&result, at(bits(0)), instruction.size); return result;
    case Opcode::Store:
      result = bits(1);
      std::memcpy(at(bits(0)), &result, instruction.size);
      return 0;
    case Opcode::Offset:
      for (size_t index = 2; index < values.size(); index += 2)
        result += static_cast<uint64_t>(values[index].getSExtValue()) * bits(index + 1);
      return result + bits(0) + bits(1);
    case Opcode::ZeroExtend:
    case Opcode::Truncate:
    case Opcode::Copy: return bits(0);
    case Opcode::SignExtend: return values[0].getSExtValue();
    case Opcode::CopyMemory: std::memmove(at(bits(0)), at(bits(1)), bits(2)); return 0;
    case Opcode::FillMemory: std::memset(at(bits(0)), bits(1), bits(2)); return 0;
    case Opcode::Call: return call(FunctionId(bits(0) - 1), {values.begin() + 1, values.end()});
    default: throw std::runtime_error("cannot run " + describe(program, site));
    }
  }

  const Program &program;
  std::deque<std::vector<char>> memory;
  std::vector<uint64_t> globals;
};

} // namespace

std::vector<int64_t> interpret(const Program &program) {
  Interpreter interpreter(program);
  for (FunctionId id : program.constructors)
    interpreter.call(id, {});
  for (FunctionId id : program.functions.ids())
    if (program.functions[id].name == "main")
      interpreter.call(id, {});
  return interpreter.emitted;
}

} // namespace caretaker
