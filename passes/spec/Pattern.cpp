#include "spec/Pattern.h"

#include <fnmatch.h>

#include <set>

namespace caretaker {
namespace {

void collectSlots(const Expression &expression, std::set<Slot> &slots) {
  using Kind = Expression::Kind;
  if (expression.kind == Kind::Value || expression.kind == Kind::IsString ||
      expression.kind == Kind::IsRecursiveMutex)
    slots.insert(static_cast<Slot>(expression.value));
  for (const Expression &operand : expression.operands)
    collectSlots(operand, slots);
}

} // namespace

bool isGlob(llvm::StringRef name) { return name.find_first_of("*?[") != llvm::StringRef::npos; }

bool matchesGlob(const std::string &glob, llvm::StringRef candidate) {
  return glob == candidate ||
         (isGlob(glob) && fnmatch(glob.c_str(), candidate.str().c_str(), FNM_NOESCAPE) == 0);
}

bool Pattern::matchesName(llvm::StringRef candidate) const { return matchesGlob(name, candidate); }

std::vector<Slot> Pattern::slots() const {
  std::set<Slot> used(objectSlots.begin(), objectSlots.end());
  if (condition)
    collectSlots(*condition, used);
  return {used.begin(), used.end()};
}

} // namespace caretaker
