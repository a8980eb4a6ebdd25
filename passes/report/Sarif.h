#pragma once

#include "report/Report.h"
#include "report/Sources.h"

namespace caretaker {

/// SARIF 2.1.0, with a code flow for each finding. Paths are relative to the working folder.
std::string renderSarif(const Report &report, Sources &sources);

} // namespace caretaker
