#pragma once

#include "model/Model.h"

namespace llvm {
class raw_ostream;
}

namespace caretaker {

/// Writes the model for people to read. The text is not a stable format.
void print(const Program &program, llvm::raw_ostream &out);
void print(const Program &program, FunctionId function, llvm::raw_ostream &out);

/// One instruction, as in "%3:32 = add %1, 1".
std::string describe(const Program &program, Site site);

} // namespace caretaker
