#pragma once

#include "verify/Verdict.h"
#include "verify/replay/Feasibility.h"

namespace caretaker {

SourcePoint pointOf(const ProgramIndex &index, Site site);
/// Where the step happens; for an entry or an exit handler, where that is defined.
SourcePoint pointOf(const ProgramIndex &index, const Step &step);

/// " for table+8", " for the object made at log.c:7"; empty for a rule without objects.
std::string describe(const ProgramIndex &index, const Instance &instance);

/// Tells a path's first `eventCount` events in source terms: the letters, the calls open around
/// them, and the decisions and results that the run rests on. It repeats from the event
/// `loopStart`, if that is not none.
Finding narrate(const Question &question, const RunPath &path, const Replay &replay,
                const Feasibility &feasibility, size_t eventCount, EventId loopStart);

} // namespace caretaker
