#pragma once

#include "report/Report.h"
#include "report/Sources.h"

namespace caretaker {

/// A page that needs no other file, and steps through each trace beside its source and call stack.
std::string renderHtml(const Report &report, Sources &sources);

} // namespace caretaker
