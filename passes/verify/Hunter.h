#pragma once

#include "verify/Judge.h"
#include "verify/Log.h"
#include "verify/Product.h"

namespace caretaker {

struct JudgedRun {
  Candidate candidate;
  Judgement judgement;
};

/// Looks for a feasible run near a refuted one and to the same place, at first through the same
/// large functions.
///
/// In a large program the cheapest run to a real fault is mostly refuted by something on its way
/// there. Learning each such lesson with a search of the whole program would take too long, and
/// would burden the proof with values that it does not need.
class Hunter {
public:
  Hunter(const Question &question, Precision initial, Solver &solver, Budget &budget, Log log);

  /// Returns a run that is Feasible or plausible, if it finds one. It tries once for each place.
  llvm::Expected<std::optional<JudgedRun>> hunt(const Candidate &refuted, Site place,
                                                const std::vector<Reader> &readers,
                                                bool followsOrigin);

private:
  Question corridorOf(const Candidate &candidate) const;

  const Question &question;
  Solver &solver;
  Budget &budget;
  Log log;
  /// Kept from one hunt to the next, since their ways start alike.
  Precision precision;
  llvm::DenseSet<Site> tried;
  uint64_t used = 0;
};

} // namespace caretaker
