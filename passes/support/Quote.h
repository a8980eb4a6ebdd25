#pragma once

#include <llvm/ADT/StringRef.h>

#include <string>

namespace caretaker {

/// A C string literal for any bytes. It holds no trigraph and cannot start or end a comment.
std::string quoteForC(llvm::StringRef text);

/// A Graphviz string that shows the text as it is, with its line breaks.
std::string quoteForDot(llvm::StringRef text);

} // namespace caretaker
