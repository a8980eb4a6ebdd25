#include "abstract/Invocation.h"

namespace caretaker {

Operand resultOperand(const Program &program, Site site) {
  return {Operand::Kind::Register, program.functions[site.function].body[site.instruction].width,
          site.instruction.index()};
}

uint32_t Invocation::parameterOf(const Program &program, Slot argument) const {
  const Function &function = program.functions[callee];
  const std::vector<uint32_t> &map = function.parameterOfArgument;
  auto index = static_cast<uint32_t>(argument);
  if (map.empty())
    return index;
  return index < map.size() ? map[index] : function.parameters.size() + index - map.size();
}

std::optional<ValueType> Invocation::typeOf(const Program &program, Slot slot) const {
  const Function &function = program.functions[callee];
  if (slot == resultSlot)
    return function.result;
  uint32_t parameter = parameterOf(program, slot);
  std::optional<PlacedOperand> passed = operandOf(program, slot);
  if (cause == Cause::Instruction && !passed)
    return std::nullopt;
  if (parameter < function.parameters.size())
    return function.parameters[parameter];
  if (!passed)
    return function.isVariadic ? std::optional(ValueType{}) : std::nullopt;

  Operand operand = passed->operand;
  bool isPointer =
      operand.kind == Operand::Kind::Register
          ? program.functions[site.function].body[operand.instruction()].isPointer
          : operand.kind == Operand::Kind::Global || operand.kind == Operand::Kind::Function;
  return ValueType{.width = operand.width, .isSigned = !isPointer, .isPointer = isPointer};
}

std::optional<PlacedOperand> Invocation::operandOf(const Program &program, Slot slot) const {
  if (slot == resultSlot) {
    if (cause != Cause::Instruction)
      return std::nullopt;
    return PlacedOperand{site.function, resultOperand(program, site)};
  }
  uint32_t parameter = parameterOf(program, slot);
  if (cause == Cause::Instruction) {
    llvm::ArrayRef<Operand> operands = program.functions[site.function].operands(site.instruction);
    if (parameter + 1 >= operands.size())
      return std::nullopt;
    return PlacedOperand{site.function, operands[parameter + 1]};
  }
  const Function &function = program.functions[callee];
  if (!function.hasBody() || parameter >= function.parameters.size())
    return std::nullopt;
  return PlacedOperand{callee, resultOperand(program, {callee, InstructionId(parameter)})};
}

bool Invocation::fits(const Program &program, const Pattern &pattern) const {
  return llvm::all_of(pattern.slots(), [&](Slot slot) { return typeOf(program, slot); });
}

} // namespace caretaker
