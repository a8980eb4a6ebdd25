#pragma once

#include "abstract/Instance.h"

namespace caretaker {

/// Functions such that each of an instance's objects is made under a call of one of them, and no
/// copy of it outlasts the innermost such call.
class Confinement {
public:
  /// Nothing if there are no such functions. The index must outlive the result.
  static std::optional<Confinement> of(const ProgramIndex &index, const Instance &instance);

  /// Ascending.
  llvm::ArrayRef<FunctionId> functions() const { return confining; }
  /// Whether an object may get into the callee or out of it.
  bool mayCross(const Invocation &call) const;

private:
  Confinement(const ProgramIndex &index, LocationId object, std::vector<FunctionId> holders);
  bool mayReturn(FunctionId function) const;
  bool findFunctions(FunctionId maker);

  const ProgramIndex *index;
  LocationId object;
  bool isStored;
  /// The functions that may run while a caller's local holds the object, or make and return it.
  llvm::BitVector isOpen;
  std::vector<FunctionId> confining;
};

} // namespace caretaker
