#pragma once

#include "support/SourceText.h"

#include <llvm/Support/JSON.h>

namespace caretaker {

/// A JSON string of any bytes; those that are not UTF-8 are replaced.
llvm::json::Value jsonText(llvm::StringRef text);

/// Indented, with a final newline.
std::string printJson(llvm::function_ref<void(llvm::json::OStream &)> write);

/// Parses a JSON file of ours and checks its "version". `what` is as in "a baseline".
llvm::Expected<llvm::json::Value> parseVersionedJson(const SourceText &source, llvm::StringRef what,
                                                     int64_t version);

/// The error for a JSON file whose shape is wrong at the place that `root` has recorded.
llvm::Error shapeError(const SourceText &source, llvm::StringRef what,
                       const llvm::json::Path::Root &root);

} // namespace caretaker
