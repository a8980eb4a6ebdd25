#include "verify/NameCheck.h"

#include "pointers/Prelude.h"

namespace caretaker {

NameCheck::NameCheck(llvm::ArrayRef<NamedFunction> functions) : functions(functions) {
  for (auto [name, hasBody] : functions) {
    needsItsCode |= name == "ct_mark" || name == "pthread_cancel";
    if (hasBody)
      continue;
    if (const pointers::Summary *summary =
            pointers::Prelude::shipped().find({.name = name.str(), .isSystem = true})) {
      maySetHandler |= summary->has(pointers::Clause::Verb::Handler);
      needsItsCode |= summary->behaviour.flow == Behaviour::Flow::Unmodelled;
    }
  }
}

bool NameCheck::proves(const Rule &rule) const {
  return !needsItsCode &&
         ((rule.isForHandlers && !maySetHandler) || holdsByNamesAlone(rule, functions, {}));
}

} // namespace caretaker
