#pragma once

#include "model/UnitModel.h"

#include <llvm/Support/Error.h>

namespace caretaker {

/// Joins units as a linker would. Body-less functions with one name in the source become one,
/// whatever their symbols. Paths under `directory` become relative to it, and others absolute.
/// Fails with an `InputError` if a symbol has two strong definitions, or the targets differ.
llvm::Expected<Program> link(std::vector<UnitModel> units, llvm::StringRef directory);

/// How a path that a compiler saw from `from` is written in `directory`.
std::string displayPath(llvm::StringRef path, llvm::StringRef from, llvm::StringRef directory);

} // namespace caretaker
