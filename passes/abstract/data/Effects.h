#pragma once

#include "abstract/Question.h"
#include "abstract/data/Memory.h"

namespace caretaker {

/// The term of an instruction's operand, by number; none if it is not known.
using OperandTerms = llvm::function_ref<TermId(size_t operand)>;

/// Applies a Store, CopyMemory, FillMemory, VaStart or Asm.
void applyWrite(const Question &question, Terms &terms, Cells &cells, Site site,
                OperandTerms operand, uint32_t origin = 0);

/// Applies all that a call which is not entered may write. `argument` counts from 0.
void applyCall(const Question &question, Terms &terms, Cells &cells, const Invocation &call,
               OperandTerms argument, uint32_t origin = 0);

/// Whether the instruction is the compiler's own copy, or a direct call of a function like memcpy.
bool isCopy(const ProgramIndex &index, Site site);
/// The known values in the bytes that such a copy has just written.
Cells copiedCells(Terms &terms, const Cells &cells, TermId destination, TermId length);

/// Makes a new symbol for a call's result.
using NewSymbol = llvm::function_ref<TermId(Sort sort, unsigned width)>;

/// What the prelude says that a body-less callee returns, or none. Adds the cell of zeroed memory.
TermId modelledResult(const ProgramIndex &index, Terms &terms, Cells &cells, const Invocation &call,
                      OperandTerms argument, NewSymbol newSymbol, uint32_t origin = 0);

/// Whether the call is to strcmp or strlen.
bool examinesString(const ProgramIndex &index, const Invocation &call);
/// Where the result of such a call is remembered: a made-up place that any write to the string
/// overlaps. Nothing if it cannot be remembered.
std::optional<Access> answerPlace(const Question &question, Terms &terms, const Invocation &call,
                                  OperandTerms argument);
/// The values that the prelude allows a callee's result.
ValueSet resultRange(const ProgramIndex &index, FunctionId callee, unsigned width);

/// Whether only the program's own steps change what a Load reads.
bool isStable(const Question &question, const Terms &terms, Site load, TermId address);

} // namespace caretaker
