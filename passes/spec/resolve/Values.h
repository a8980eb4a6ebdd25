#pragma once

#include "spec/resolve/Names.h"

namespace caretaker {

/// What a name in a pattern or a condition stands for.
struct Value {
  enum class Kind : uint8_t { Any, Variable, Object, String, Number };
  Kind kind = Kind::Any;
  /// A variable's name or a string's characters.
  std::string text;
  Expression number;
};

/// The parameters of a `let`, and the rule's object.
using Environment = std::map<llvm::StringRef, Value>;

/// Gives the slot that holds a variable or the object, if any does.
using SlotOfValue = llvm::function_ref<std::optional<Slot>(const Value &)>;

/// Gives meaning to arguments, results and conditions.
class ValueResolver {
public:
  ValueResolver(Names &names, const Environment &environment, SlotOfValue slotOf = nullptr)
      : names(names), environment(environment), slotOf(slotOf) {}

  /// A name that means nothing else is a variable.
  Value value(const ValueSyntax &syntax);
  Expression number(const ValueSyntax &syntax);
  /// Fails unless the value is a constant integer.
  int64_t integer(const ValueSyntax &syntax);

private:
  Value named(const ValueSyntax &syntax);
  Expression operation(const ValueSyntax &syntax);
  Expression asNumber(const Value &value, const ValueSyntax &syntax);
  Slot asSlot(const Value &value, const ValueSyntax &syntax);

  Names &names;
  const Environment &environment;
  SlotOfValue slotOf;
};

Expression slotValue(Slot slot);
Expression combine(Expression::Kind kind, Expression left, Expression right);
/// The condition that the slot holds a string or a number.
Expression slotEquals(Slot slot, const Value &value);

/// A text that only equal expressions share.
std::string keyOf(const Expression &expression);

} // namespace caretaker
