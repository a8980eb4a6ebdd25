#pragma once

#include "abstract/data/Solver.h"
#include "verify/replay/Replay.h"

namespace caretaker {

/// Whether a replay's constraints can all be met.
class Feasibility {
public:
  /// Tries the cheap solver on each independent group of constraints, and asks `solver` only about
  /// what that leaves open.
  Feasibility(Replay &replay, Solver &solver, Budget &budget);

  /// Sets of constraints, by index, that contradict each other.
  std::vector<std::vector<size_t>> cores;
  /// The solver gave up.
  bool isUndecided = false;

  /// What the constraints say of a term, as far as the cheap solver sees.
  ValueSet valuesOf(TermId term) const;

private:
  struct Group {
    std::vector<size_t> constraints;
    Facts facts;
    Substitution solved;
  };
  void formGroups();
  bool add(Group &group, size_t constraint) const;
  std::vector<size_t> minimalCore(std::vector<size_t> earlier, size_t last) const;

  Replay &replay;
  Budget &budget;
  std::vector<Group> groups;
  llvm::DenseMap<TermId, size_t> groupOfSymbol;
};

} // namespace caretaker
