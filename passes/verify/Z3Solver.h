#pragma once

#include "abstract/data/Solver.h"

#include <memory>

namespace caretaker {

/// A solver on Z3's bit-vectors, for one thread. It loads Z3 at its first question, which most runs
/// never ask, and answers Undecided if the library is not installed.
std::unique_ptr<Solver> makeZ3Solver();
bool isZ3Installed();

} // namespace caretaker
