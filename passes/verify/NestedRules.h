#pragma once

#include "automata/Search.h"
#include "verify/Judge.h"
#include "verify/Product.h"

namespace caretaker {

/// Finds a run of the product that breaks the `stack limit` of the question's first word. It is
/// exact, whatever the limit's window. `readers` are the product's, whose automata must accept the
/// run too.
llvm::Expected<std::optional<Lasso>> findBrokenLimit(const ProgramArena &arena, Product &product,
                                                     llvm::ArrayRef<Reader> readers,
                                                     Budget &budget);

/// Compares the letters that a candidate takes its schedules to bring with those of their
/// generators. Returns why the candidate is in doubt, or "". Raises `next.horizon` where that would
/// help.
llvm::Expected<std::string> doubtSchedules(const Question &question, const Candidate &candidate,
                                           Precision &next, Budget &budget);

} // namespace caretaker
