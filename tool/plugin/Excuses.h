#pragma once

#include "model/Model.h"
#include "spec/Spec.h"
#include "verify/Verdict.h"

#include <llvm/ADT/StringMap.h>

namespace caretaker {

/// Tells which findings in one file the rest of the program might make harmless. It judges by the
/// shape of the run, and in doubt it excuses.
class Excuses {
public:
  explicit Excuses(const Program &file);
  bool covers(const Rule &rule, const Finding &finding) const;

private:
  bool isElsewhere(FunctionId id) const;
  bool blamesOtherFile(const Rule &rule, const Finding &finding) const;
  bool leavesFileBetween(llvm::ArrayRef<TraceStep> steps) const;

  const Program &file;
  llvm::StringMap<FunctionId> byName;
  /// Whether a call of the function may run code of another file.
  IdVector<FunctionId, bool> mayLeaveFile;
};

} // namespace caretaker
