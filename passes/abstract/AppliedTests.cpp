#include "abstract/AppliedTests.h"

namespace caretaker {

llvm::SmallVector<AppliedTest> testsAt(const Question &question, const Invocation &call,
                                       PositionKind kind) {
  llvm::SmallVector<AppliedTest> tests;
  if (!call.callee)
    return tests;
  for (auto [watch, word] : llvm::enumerate(question.watches))
    if (ClassId subject = word->classOfFunction(call.callee.index()))
      for (auto [number, pattern] : llvm::enumerate(word->tests(subject, kind))) {
        if (!call.fits(question.index->program(), *pattern))
          continue;
        AppliedTest test{pattern, watch, TestMask(1) << number};
        for (Slot slot : pattern->objectSlots)
          test.objectSlots |= slotBit(slot);
        test.isBirth = llvm::is_contained(word->rule().births, pattern);
        tests.push_back(test);
      }
  return tests;
}

llvm::SmallVector<const Pattern *> forbiddenAt(const Question &question, const Invocation &call,
                                               PositionKind kind) {
  llvm::SmallVector<const Pattern *> patterns;
  if (!call.callee || (kind != PositionKind::Call && kind != PositionKind::Return))
    return patterns;
  for (const Pattern *pattern : question.forbidden)
    if (pattern->kind == (kind == PositionKind::Call ? PatternKind::Call : PatternKind::Return) &&
        pattern->matchesName(question.index->function(call.callee).name) &&
        call.fits(question.index->program(), *pattern))
      patterns.push_back(pattern);
  return patterns;
}

bool isOffered(const ProgramIndex &index, const Permission &permission, const Invocation &call,
               bool isAfter) {
  return call.cause == Cause::Instruction && call.callee &&
         (permission.kind == Permission::Kind::InsertAfter) == isAfter &&
         permission.pattern.matchesName(index.function(call.callee).name) &&
         call.fits(index.program(), permission.pattern);
}

std::vector<uint32_t> offerOrderOf(const Question &question) {
  std::vector<uint32_t> order;
  using Kind = Permission::Kind;
  for (Kind kind : {Kind::InsertBefore, Kind::Deny, Kind::Choose, Kind::InsertAfter})
    for (auto [number, permission] : llvm::enumerate(question.permissions))
      if (permission->kind == kind)
        order.push_back(number);
  return order;
}

} // namespace caretaker
