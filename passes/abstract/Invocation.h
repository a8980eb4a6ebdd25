#pragma once

#include "model/Model.h"
#include "spec/Pattern.h"

#include <optional>

namespace caretaker {

/// Why a function runs.
enum class Cause : uint8_t {
  /// A Call instruction.
  Instruction,
  /// The body-less callee of a Call instruction calls it.
  Callback,
  /// The controller inserts it at a Call instruction.
  Inserted,
  /// It is the entry.
  Entry,
  /// It is a constructor, a destructor or an exit handler.
  Runtime,
};

/// An operand with the function that it belongs to.
struct PlacedOperand {
  FunctionId function;
  Operand operand;
};

/// One way in which a function gets called.
struct Invocation {
  /// None for the causes Entry and Runtime.
  Site site;
  /// None for inline assembly and for code outside the program.
  FunctionId callee;
  Cause cause = Cause::Instruction;

  friend bool operator==(const Invocation &, const Invocation &) = default;
  friend llvm::hash_code hash_value(const Invocation &call) {
    return hashOf(call.site, call.callee, call.cause);
  }

  /// The parameter that carries an argument.
  uint32_t parameterOf(const Program &program, Slot argument) const;
  /// Nothing if the call lacks the slot.
  std::optional<ValueType> typeOf(const Program &program, Slot slot) const;
  /// Where the program holds the slot's value, if it does.
  std::optional<PlacedOperand> operandOf(const Program &program, Slot slot) const;
  /// Whether the call has every slot that the pattern uses.
  bool fits(const Program &program, const Pattern &pattern) const;
};

/// The operand that names an instruction's result.
Operand resultOperand(const Program &program, Site site);

} // namespace caretaker
