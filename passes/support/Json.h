#pragma once

#include "support/SourceText.h"

#include <llvm/Support/JSON.h>

namespace caretaker {

/// LLVM's parser, with a limit on nesting, which it lacks, and an `InputError` at the faulty place.
llvm::Expected<llvm::json::Value> parseJson(const SourceText &source);

} // namespace caretaker
