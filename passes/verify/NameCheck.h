#pragma once

#include "spec/RuleWord.h"

namespace caretaker {

/// Proves rules from the names of a program's functions, without a look at its code or pointers.
class NameCheck {
public:
  /// The list must have every function of the program, and may have more. It must outlive this.
  explicit NameCheck(llvm::ArrayRef<NamedFunction> functions);

  /// True promises that no run breaks the rule.
  bool proves(const Rule &rule) const;

private:
  llvm::ArrayRef<NamedFunction> functions;
  bool maySetHandler = false;
  /// The program has marks, or control flow that makes other words than calls and returns do.
  bool needsItsCode = false;
};

} // namespace caretaker
