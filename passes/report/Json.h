#pragma once

#include "report/Report.h"
#include "support/SourceText.h"

namespace llvm::json {
class OStream;
} // namespace llvm::json

namespace caretaker {

std::string renderJson(const Report &report);
void writeJson(llvm::json::OStream &out, const Report &report);

/// Reads what `renderJson` wrote.
llvm::Expected<Report> parseJsonReport(const SourceText &source);

} // namespace caretaker
