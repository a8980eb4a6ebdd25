#pragma once

#include "abstract/ProgramIndex.h"

#include <set>

namespace caretaker {

/// Measures calls against the shortest ways down to some functions, to steer a search there.
class Detours {
public:
  Detours(const ProgramIndex &index, const std::set<FunctionId> &goals);

  /// How many calls longer this one makes the way. A callee that leads to no goal is no detour: it
  /// has to return.
  uint32_t lengthOf(FunctionId caller, FunctionId callee) const;

private:
  llvm::DenseMap<FunctionId, uint32_t> callsToGoal;
};

} // namespace caretaker
