#pragma once

#include "model/Model.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

class ProgramIndex;

/// The locals whose address is only ever lent: never stored, returned or turned into a number. Only
/// a call that is given such an address can touch the local, even if the callee writes another
/// activation's local of the same name.
class PrivateLocals {
public:
  PrivateLocals() = default;
  explicit PrivateLocals(const ProgramIndex &index);

  /// Whether the call, in the local's own function, is sure to leave the local alone.
  bool isHiddenFrom(InstructionId alloca, Site call) const;

private:
  /// For each private local, the calls that it is lent to.
  llvm::DenseMap<Site, llvm::SmallVector<InstructionId, 2>> borrowers;
};

} // namespace caretaker
