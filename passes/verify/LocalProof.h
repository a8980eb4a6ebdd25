#pragma once

#include "abstract/Question.h"
#include "abstract/data/Solver.h"
#include "verify/Log.h"

namespace caretaker {

/// Tries to prove an instance from the functions that its object cannot outlast, whoever calls them
/// and with whatever arguments. That takes time by their size, not the program's. False says
/// nothing, since the callers may rule out the run that stood in the way.
bool provesLocally(const Question &question, Solver &solver, Budget &budget, const Log &log);

} // namespace caretaker
