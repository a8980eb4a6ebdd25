#pragma once

#include "abstract/Question.h"
#include "abstract/data/Memory.h"

namespace caretaker {

// What terms say of an instance's object. Arenas and replays share these, so that they agree.

/// The sort for an unknown value of the operand. `isByOrigin` tells whether an object that is
/// followed by its origin exists yet.
Sort sortOfUnknown(const Question &question, bool isByOrigin, FunctionId function, Operand operand);

/// A slot's value in the form in which objects are compared by value: 64 bits wide.
TermId asObject(Terms &terms, TermId value, ValueType type);

/// Whether a value other than the object that is followed by its origin may yet be a copy of it.
bool mayBeCopy(const Terms &terms, TermId value, TermId object);

/// Whether the pointer is known to point elsewhere than the instance's fixed object.
bool isApart(const Terms &terms, TermId pointer);

/// Whether the value is a fixed address that the question leaves to an instance of its own.
bool isOwnInstance(Terms &terms, const Question &question, TermId value);

/// For an instruction that compares the object with a pointer that cannot hold it: the result,
/// since the two are equal only if both are null. Otherwise none.
TermId compareWithObject(Terms &terms, const Question &question, Site site,
                         llvm::ArrayRef<TermId> operands, TermId object);

/// Whether a library's caller is sure to reach the memory at this address.
bool isOutside(const Terms &terms, TermId address);

/// The sort for an unknown pointer that was read from such memory.
Sort outsideSort(const Term &loaded);
/// Whether the Store or copy puts its value out of the sight of a rule `until shared`.
bool handsToThread(const Question &question, Site store);
/// Whether `value` is the object, or a pointer that leads to it through cells.
bool leadsTo(Terms &terms, const Cells &cells, TermId value, TermId object);

} // namespace caretaker
