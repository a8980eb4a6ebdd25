#pragma once

#include "abstract/ProgramIndex.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseSet.h>

namespace caretaker {

class FarCalls;
class Slice;

/// Where a run that does not yet have the instance's object may still get it. Any other such run
/// can break no rule, and would only repeat the search of the runs that have it.
class BirthReach {
public:
  BirthReach(const Slice &slice, FarCalls &farCalls);

  /// Whether the object may be made at or after this instruction, whoever the callers are.
  bool mayFollow(Site site) const;

private:
  /// Returns false if a birth is not tied to the instructions of an entry.
  bool findWays(const Slice &slice);
  void findLastChances(FunctionId function);
  void findEarlyFunctions(const Slice &slice, FarCalls &farCalls);
  bool mayFollowInFunction(Site site) const;

  const ProgramIndex &index;
  bool isEverywhere = true;
  /// The calls at or under which the object may be made.
  llvm::DenseSet<Site> ways;
  /// For the functions of those calls and each block: the instructions before this one lead to one.
  llvm::DenseMap<FunctionId, IdVector<BlockId, uint32_t>> chancesEnd;
  /// The functions after whose return the object may be made, unless a pass over them will do.
  llvm::BitVector isEarly;
};

} // namespace caretaker
