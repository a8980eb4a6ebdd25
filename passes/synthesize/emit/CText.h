#pragma once

#include "support/Quote.h"

#include <string>

namespace caretaker::synthesis {

/// A C comment, on one line, that stays one whatever the text.
std::string cComment(llvm::StringRef text);
/// The text with `_` for each character that an identifier cannot have.
std::string cIdentifierPart(llvm::StringRef text);
/// A constant of type `int64_t`.
std::string cInteger(int64_t value);
/// Each line of the text, two spaces further in.
std::string indented(llvm::StringRef text);

} // namespace caretaker::synthesis
