#pragma once

#include "abstract/data/Facts.h"
#include "support/Budget.h"

namespace caretaker {

/// Whether trying a few values for one symbol after another satisfies the facts. That answers most
/// questions, each of which would cost Z3 a millisecond or more.
bool hasEasyWitness(Terms &terms, Facts facts, Budget &budget);

} // namespace caretaker
