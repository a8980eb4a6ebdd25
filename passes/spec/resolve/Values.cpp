#include "spec/resolve/Values.h"

#include "spec/resolve/Constants.h"
#include "spec/syntax/ValueParser.h"
#include "support/Format.h"

namespace caretaker {
namespace {

using Operation = Expression::Kind;

Value numberValue(Expression number) { return {Value::Kind::Number, {}, std::move(number)}; }
Expression literal(int64_t value) { return {Operation::Integer, value}; }

/// Computes in 64 bits, wrapping. Nothing if a slot is needed or C leaves the result undefined.
std::optional<int64_t> evaluate(const Expression &expression) {
  llvm::SmallVector<int64_t, 2> values;
  for (const Expression &operand : expression.operands) {
    std::optional<int64_t> value = evaluate(operand);
    if (!value)
      return std::nullopt;
    values.push_back(*value);
  }
  values.resize(2);
  int64_t left = values[0], right = values[1];
  auto leftBits = static_cast<uint64_t>(left), rightBits = static_cast<uint64_t>(right);
  bool divides = right != 0 && (left != INT64_MIN || right != -1), shifts = rightBits < 64;
  switch (expression.kind) {
  case Operation::Integer: return expression.value;
  case Operation::Not: return left == 0;
  case Operation::Negate: return -leftBits;
  case Operation::Complement: return ~left;
  case Operation::Add: return leftBits + rightBits;
  case Operation::Subtract: return leftBits - rightBits;
  case Operation::Multiply: return leftBits * rightBits;
  case Operation::Divide: return divides ? std::optional(left / right) : std::nullopt;
  case Operation::Remainder: return divides ? std::optional(left % right) : std::nullopt;
  case Operation::ShiftLeft:
    return shifts ? std::optional<int64_t>(leftBits << right) : std::nullopt;
  case Operation::ShiftRight: return shifts ? std::optional(left >> right) : std::nullopt;
  case Operation::BitAnd: return left & right;
  case Operation::BitOr: return left | right;
  case Operation::BitXor: return left ^ right;
  case Operation::Equal: return left == right;
  case Operation::NotEqual: return left != right;
  case Operation::Less: return left < right;
  case Operation::LessEqual: return left <= right;
  case Operation::Greater: return left > right;
  case Operation::GreaterEqual: return left >= right;
  case Operation::And: return left != 0 && right != 0;
  case Operation::Or: return left != 0 || right != 0;
  default: return std::nullopt;
  }
}

Expression folded(Expression expression) {
  auto isLiteral = [](const Expression &operand) { return operand.kind == Operation::Integer; };
  std::optional<int64_t> value =
      llvm::all_of(expression.operands, isLiteral) ? evaluate(expression) : std::nullopt;
  return value ? literal(*value) : expression;
}

Expression apply(Operation kind, Expression operand) {
  Expression result{kind};
  result.operands.push_back(std::move(operand));
  return result;
}

} // namespace

Expression slotValue(Slot slot) { return {Operation::Value, slot}; }

Expression combine(Operation kind, Expression left, Expression right) {
  Expression result = apply(kind, std::move(left));
  result.operands.push_back(std::move(right));
  return result;
}

Expression slotEquals(Slot slot, const Value &value) {
  if (value.kind == Value::Kind::String)
    return {Operation::IsString, slot, value.text};
  return combine(Operation::Equal, slotValue(slot), value.number);
}

std::string keyOf(const Expression &expression) {
  std::string key = fmt::format("({} {} {} {}", static_cast<int>(expression.kind), expression.value,
                                expression.text.size(), expression.text);
  for (const Expression &operand : expression.operands)
    key += keyOf(operand);
  return key + ')';
}

Value ValueResolver::value(const ValueSyntax &syntax) {
  Names::Descent descent(names, syntax.token);
  if (!descent)
    return {};
  switch (syntax.kind) {
  case ValueSyntax::Kind::Wildcard: return {};
  case ValueSyntax::Kind::Integer: return numberValue(literal(syntax.value));
  case ValueSyntax::Kind::String:
    names.grow(syntax.token, syntax.text.size() / sizeof(Expression));
    return {Value::Kind::String, syntax.text};
  case ValueSyntax::Kind::Name: return named(syntax);
  case ValueSyntax::Kind::Operator: return numberValue(folded(operation(syntax)));
  }
  llvm_unreachable("every kind of value is listed");
}

Value ValueResolver::named(const ValueSyntax &syntax) {
  if (auto given = environment.find(syntax.token); given != environment.end())
    return given->second;
  NameSyntax name{syntax.token, syntax.token.str()};
  bool isConstant = isSpeltAsConstant(syntax.token);
  if (isConstant && !names.files().lookUp(name).empty()) {
    const DefinitionSyntax *constant = names.find(name);
    if (constant && constant->kind != DefinitionSyntax::Kind::Constant)
      names.fail(syntax.token, fmt::format("'{}' is a formula, not a value", name.text));
    Names::Descent descent(names, syntax.token, constant);
    if (!descent)
      return {};
    Environment nothing;
    ValueResolver outer(names, nothing);
    Value result = outer.value(constant->value);
    return result.kind == Value::Kind::String
               ? result
               : numberValue(outer.asNumber(result, constant->value));
  }
  if (std::optional<int64_t> known = findSystemConstant(syntax.token))
    return numberValue(literal(*known));
  if (isConstant) {
    std::vector<std::string> known;
    for (const SpecFile *file : names.files().inOrder())
      for (const DefinitionSyntax &definition : file->syntax.definitions)
        known.push_back(definition.name.text);
    llvm::append_range(known, systemConstantNames());
    std::string hint = suggestion(name.text, known);
    names.fail(
        syntax.token,
        fmt::format("there is no constant '{}'{}", name.text,
                    hint.empty() ? "; declare it with 'const " + name.text + " = ...'" : hint));
  }
  return {Value::Kind::Variable, name.text};
}

Expression ValueResolver::operation(const ValueSyntax &syntax) {
  const ValueSyntax &first = syntax.operands.front(), &second = syntax.operands.back();
  Value left = value(first);
  if (syntax.operation == Operation::IsRecursiveMutex)
    return {Operation::IsRecursiveMutex, asSlot(left, first)};
  if (syntax.operands.size() == 1)
    return apply(syntax.operation, asNumber(left, first));

  Value right = value(second);
  bool isEqual = syntax.operation == Operation::Equal;
  bool startsWithString = left.kind == Value::Kind::String;
  if ((isEqual || syntax.operation == Operation::NotEqual) &&
      (startsWithString || right.kind == Value::Kind::String)) {
    Expression same = startsWithString ? slotEquals(asSlot(right, second), left)
                                       : slotEquals(asSlot(left, first), right);
    return isEqual ? same : apply(Operation::Not, std::move(same));
  }
  Expression leftNumber = asNumber(left, first);
  Expression rightNumber = asNumber(right, second);
  if ((syntax.operation == Operation::Divide || syntax.operation == Operation::Remainder) &&
      evaluate(rightNumber) == 0)
    names.fail(syntax.token, "division by zero");
  return combine(syntax.operation, std::move(leftNumber), std::move(rightNumber));
}

Expression ValueResolver::asNumber(const Value &value, const ValueSyntax &syntax) {
  if (value.kind == Value::Kind::String)
    names.fail(syntax.token, "a string can only be compared with '==' or '!='");
  return value.kind == Value::Kind::Number ? value.number : slotValue(asSlot(value, syntax));
}

Slot ValueResolver::asSlot(const Value &value, const ValueSyntax &syntax) {
  if (std::optional<Slot> slot = slotOf ? slotOf(value) : std::nullopt)
    return *slot;
  if (!slotOf)
    names.fail(syntax.token, fmt::format("expected a constant, found '{}'", syntax.token));
  else
    names.fail(syntax.token,
               fmt::format("'{}' is no argument or result of this pattern", syntax.token));
  return 0;
}

Expression ValueResolver::number(const ValueSyntax &syntax) {
  return asNumber(value(syntax), syntax);
}

int64_t ValueResolver::integer(const ValueSyntax &syntax) {
  std::optional<int64_t> result = evaluate(number(syntax));
  if (!result)
    names.fail(syntax.token, "expected a constant integer");
  return result.value_or(0);
}

} // namespace caretaker
