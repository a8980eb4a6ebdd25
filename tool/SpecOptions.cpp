#include "SpecOptions.h"

#include "spec/Load.h"

#include <llvm/Support/raw_ostream.h>

namespace caretaker {

void SpecOptions::declare(Command &command) {
  command.option("-s,--spec", sources, "A .caret file or a shipped pack; may be repeated");
  command.option("--rule", selected, "Use only this rule (a name or glob); may be repeated");
}

llvm::Expected<Spec> SpecOptions::load() const {
  CARETAKER_TAKE(Spec spec, loadSpec(sources, selected));
  for (const std::string &warning : spec.warnings)
    llvm::errs() << warning;
  if (spec.rules.empty())
    llvm::errs() << renderDiagnostic({}, "warning", "the spec has no rule that is switched on");
  return spec;
}

void printAbsentFunctions(const Spec &spec, llvm::ArrayRef<std::string> functions) {
  for (const std::string &warning : warnOfAbsentFunctions(spec, functions))
    llvm::errs() << warning;
}

} // namespace caretaker
