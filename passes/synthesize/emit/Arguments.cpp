#include "synthesize/emit/Arguments.h"

#include "support/Format.h"
#include "synthesize/emit/CText.h"
#include "synthesize/emit/ScheduleWriter.h"

#include <llvm/ADT/StringExtras.h>

#include <bit>

namespace caretaker::synthesis {
namespace {

std::string typeName(unsigned width, bool isSigned) {
  return fmt::format("{}int{}_t", isSigned ? "" : "u", width);
}

const char *operatorOf(Expression::Kind kind) {
  switch (kind) {
  case Expression::Kind::Add: return "+";
  case Expression::Kind::Subtract: return "-";
  case Expression::Kind::Multiply: return "*";
  case Expression::Kind::BitAnd: return "&";
  case Expression::Kind::BitOr: return "|";
  case Expression::Kind::BitXor: return "^";
  case Expression::Kind::Equal: return "==";
  case Expression::Kind::NotEqual: return "!=";
  case Expression::Kind::Less: return "<";
  case Expression::Kind::LessEqual: return "<=";
  case Expression::Kind::Greater: return ">";
  case Expression::Kind::GreaterEqual: return ">=";
  case Expression::Kind::And: return "&&";
  default: return "||";
  }
}

} // namespace

Arguments::Typed Arguments::valueOf(Slot slot) {
  const Function &function = program.functions[callee];
  ValueType type{.width = 64, .isSigned = true};
  std::string name = "r";
  std::string problem;
  if (slot == resultSlot) {
    usesResult = true;
    type = function.result;
  } else {
    used.insert(slot);
    name = fmt::format("a{}", slot);
    if (parameterOf(slot) < function.parameters.size())
      type = function.parameters[parameterOf(slot)];
    else if (function.hasBody())
      problem = "is one of the variable arguments of a function with a body";
  }
  if (type.width == 0)
    problem = "is neither an integer nor a pointer";
  if (!problem.empty() && !failure)
    failure = {testing ? testing->place : Place(),
               fmt::format("{} of '{}' cannot be tested at run time: it {}",
                           slot == resultSlot ? "the result" : fmt::format("argument {}", slot + 1),
                           function.name, problem)};
  if (type.isPointer)
    return {"(uintptr_t)" + name, program.pointerWidth > 32, false};
  unsigned width = std::max(8U, std::bit_ceil<unsigned>(type.width));
  return {fmt::format("({}){}", typeName(width, type.isSigned), name), width > 32,
          type.isSigned || width < 32};
}

/// Arithmetic is done unsigned, so that no value makes it undefined.
Arguments::Typed Arguments::translateBinary(Expression::Kind kind, const Typed &left,
                                            const Typed &right) {
  bool isShift = kind == Expression::Kind::ShiftLeft || kind == Expression::Kind::ShiftRight;
  Typed result{"", left.isWide, left.isSigned};
  if (!isShift && right.isWide >= left.isWide) {
    result.isSigned = right.isSigned && (right.isWide > left.isWide || left.isSigned);
    result.isWide = right.isWide;
  }
  unsigned width = result.isWide ? 64 : 32;
  std::string type = typeName(width, result.isSigned);
  auto converted = [&](const Typed &operand, bool isSigned) {
    return operand.isWide == result.isWide && operand.isSigned == isSigned
               ? operand.text
               : fmt::format("({}){}", typeName(width, isSigned), operand.text);
  };
  std::string a = converted(left, result.isSigned);
  std::string b = converted(right, result.isSigned);
  switch (kind) {
  case Expression::Kind::And:
  case Expression::Kind::Or:
    return {fmt::format("({} {} {})", left.text, operatorOf(kind), right.text)};
  case Expression::Kind::Add:
  case Expression::Kind::Subtract:
  case Expression::Kind::Multiply:
    result.text = fmt::format("({})({} {} {})", type, converted(left, false), operatorOf(kind),
                              converted(right, false));
    return result;
  case Expression::Kind::Divide:
  case Expression::Kind::Remainder:
    result.text = fmt::format("({})ct_{}{}({}, {})", type,
                              kind == Expression::Kind::Divide ? "divide" : "remainder",
                              result.isSigned ? "" : "_unsigned", a, b);
    return result;
  case Expression::Kind::ShiftLeft:
    result.text =
        fmt::format("({})({} << ({} & {}))", type, converted(left, false), right.text, width - 1);
    return result;
  case Expression::Kind::ShiftRight:
    result.text = fmt::format("({} >> ({} & {}))", a, right.text, width - 1);
    return result;
  case Expression::Kind::BitAnd:
  case Expression::Kind::BitOr:
  case Expression::Kind::BitXor:
    result.text = fmt::format("({} {} {})", a, operatorOf(kind), b);
    return result;
  default: return {fmt::format("({} {} {})", a, operatorOf(kind), b)};
  }
}

Arguments::Typed Arguments::translate(const Expression &expression) {
  auto slot = static_cast<Slot>(expression.value);
  switch (expression.kind) {
  case Expression::Kind::Integer:
    if (expression.value == INT32_MIN)
      return {"INT32_MIN"};
    return {cInteger(expression.value), !llvm::isInt<32>(expression.value)};
  case Expression::Kind::Value: return valueOf(slot);
  case Expression::Kind::IsString:
    return {fmt::format("ct_is_string({}, {})", key(slot), quoteForC(expression.text))};
  case Expression::Kind::IsRecursiveMutex:
    return {fmt::format("ct_is_recursive_mutex({})", key(slot))};
  case Expression::Kind::IsScheduled: return {scheduleTest(expression)};
  case Expression::Kind::Not: return {fmt::format("(!{})", translate(expression.operands[0]).text)};
  case Expression::Kind::Negate:
    return translateBinary(Expression::Kind::Subtract, {"0"}, translate(expression.operands[0]));
  case Expression::Kind::Complement: {
    Typed operand = translate(expression.operands[0]);
    operand.text = fmt::format("(~{})", operand.text);
    return operand;
  }
  default: {
    Typed result = translate(expression.operands[0]);
    for (const Expression &operand : llvm::drop_begin(expression.operands))
      result = translateBinary(expression.kind, result, translate(operand));
    return result;
  }
  }
}

std::string Arguments::key(Slot slot) { return "(ct_value)" + valueOf(slot).text; }

std::string Arguments::test(const Pattern &pattern, const std::string &object) {
  const Function &function = program.functions[callee];
  std::vector<std::string> parts;
  for (Slot slot : pattern.slots()) {
    if (slot == resultSlot)
      continue;
    bool isDeclared = parameterOf(slot) < function.parameters.size();
    if (scope == Scope::Insertion || (!isDeclared && function.hasBody() && !function.isVariadic))
      return "0";
    if (!isDeclared && !function.hasBody()) {
      usesCount = true;
      parts.push_back(fmt::format("count > {}", parameterOf(slot)));
    }
  }
  testing = &pattern;
  for (Slot slot : pattern.objectSlots)
    if (std::string value = key(slot); value != object)
      parts.push_back(fmt::format("{} == {}", value, object));
  if (pattern.condition)
    parts.push_back(translate(*pattern.condition).text);
  testing = nullptr;
  return parts.empty() ? "1" : llvm::join(parts, " && ");
}

std::string Arguments::parameters() const {
  std::string text = usesCount ? ", unsigned count" : "";
  for (Slot slot : used)
    text += fmt::format(", ct_value a{}", slot);
  return usesResult && scope == Scope::Return ? text + ", ct_value r" : text;
}

HookCall Arguments::hookCall(std::string symbol) const {
  HookCall call{std::move(symbol), {}, usesCount};
  for (Slot slot : used)
    call.values.push_back(parameterOf(slot));
  if (usesResult && scope == Scope::Return)
    call.values.push_back(-1);
  return call;
}

llvm::Error Arguments::check() const {
  return failure ? inputError(failure->first, failure->second) : llvm::Error::success();
}

} // namespace caretaker::synthesis
