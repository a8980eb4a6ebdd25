#pragma once

#include "abstract/ProgramIndex.h"
#include "abstract/data/Terms.h"

namespace caretaker {

/// The term of an integer, global or function; none for any other operand.
TermId constantOperand(Terms &terms, Operand operand);

/// Whether the instruction's result depends on its operands alone.
bool isPure(Opcode opcode);

/// The result of a pure instruction, or none if it or an operand has no width.
TermId evaluatePure(Terms &terms, const Instruction &instruction, llvm::ArrayRef<TermId> operands);

/// For a signed sum with a constant: the other operand, and its values that do not overflow.
std::optional<std::pair<TermId, ValueSet>>
overflowGuard(const Terms &terms, const Instruction &instruction, llvm::ArrayRef<TermId> operands);

/// The targets of a Branch or Switch, each with the values of its first operand that lead there.
std::vector<std::pair<InstructionId, ValueSet>> waysOut(const Function &function,
                                                        InstructionId branch);

/// What setjmp returns when longjmp is given this value.
TermId setJumpResult(Terms &terms, TermId value, unsigned width);

/// What a condition reads at one call.
struct CallValues {
  /// The slot's term; none if it has no width.
  llvm::function_ref<TermId(Slot)> valueOf;
  /// A 64-bit unknown that stands for the characters to which the slot points.
  llvm::function_ref<TermId(Slot)> textOf;
  /// A new unknown truth value.
  llvm::function_ref<TermId()> unknownTruth;
};

/// The truth of a `where` condition at a call that has all its slots.
TermId evaluateCondition(Terms &terms, const ProgramIndex &index, const Invocation &call,
                         const Expression &condition, const CallValues &values);

} // namespace caretaker
