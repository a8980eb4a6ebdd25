#pragma once

#include "model/Envelope.h"
#include "model/UnitModel.h"

namespace caretaker {

/// Raise the version whenever the encoding or the meaning of a model changes.
constexpr Envelope modelEnvelope{"model", "\177ctmodel", 1};
/// The section of an object that holds its model. The linker joins those of a program.
constexpr llvm::StringLiteral modelSection = ".caretaker";

/// The model, in its envelope.
std::string serialize(const UnitModel &unit);

/// Reads any number of models. Whatever it returns is valid (model/Validate.h).
llvm::Expected<std::vector<UnitModel>> deserialize(llvm::StringRef bytes);

} // namespace caretaker
