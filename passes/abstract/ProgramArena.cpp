#include "abstract/ProgramArena.h"

#include "abstract/Schedules.h"
#include "abstract/arena/ProgramMachine.h"

namespace caretaker {

std::unique_ptr<ProgramArena> ProgramArena::make(const Question &question,
                                                 const Precision &precision, Budget &budget,
                                                 Solver *solver) {
  return withSchedules(std::make_unique<ProgramMachine>(question, precision, budget, solver),
                       precision.horizon, budget);
}

ClassId subjectOf(const Question &question, size_t watch, const Step &step) {
  const RuleWord &word = *question.watches[watch];
  if (step.kind == Step::Kind::Mark)
    return word.classOfMark(question.index->marks().lookup(step.site));
  return step.call.callee ? word.classOfFunction(step.call.callee.index()) : ClassId();
}

LetterId letterOf(const Question &question, size_t watch, const Step &step, uint32_t depth) {
  const RuleWord &word = *question.watches[watch];
  if (step.kind == Step::Kind::End)
    return step.choice == Step::Escaped ? LetterId()
                                        : word.endLetter(depth, step.choice == Step::Stopped);
  std::optional<PositionKind> position = step.position();
  ClassId subject = position ? subjectOf(question, watch, step) : ClassId();
  return subject ? word.letter(subject, *position, step.matchedIn(watch), depth) : LetterId();
}

/// Tracks what the pattern reads at the call.
static void trackSlots(const Question &question, const Invocation &call, const Pattern &pattern,
                       Precision &precision) {
  const ProgramIndex &index = *question.index;
  if (!question.instance.mayMatch(index, call, pattern))
    return;
  for (Slot slot : pattern.slots()) {
    std::optional<PlacedOperand> held = call.operandOf(index.program(), slot);
    if (held && slot == resultSlot)
      precision.trackTests(index, call.site);
    else if (held && (pattern.condition || !question.instance.mustHold(index, call, slot)))
      precision.track(index, held->function, held->operand);
  }
}

Precision initialPrecision(const Question &question) {
  const ProgramIndex &index = *question.index;
  Precision precision;
  for (FunctionId function : index.reachable()) {
    for (InstructionId setJump : index.setJumps(function))
      precision.trackTests(index, {function, setJump});

    for (const RuleWord *word : question.watches)
      if (ClassId subject = word->classOfFunction(function.index()))
        for (PositionKind kind : {PositionKind::Call, PositionKind::Return, PositionKind::Denied})
          for (const Pattern *test : word->tests(subject, kind))
            for (const Invocation &call : index.invocations(function))
              trackSlots(question, call, *test, precision);

    for (const Permission *permission : question.permissions)
      if (permission->pattern.matchesName(index.function(function).name))
        for (const Invocation &call : index.invocations(function))
          if (call.cause == Cause::Instruction) {
            trackSlots(question, call, permission->pattern, precision);
            if (!permission->results.empty())
              precision.trackTests(index, call.site);
          }
  }
  return precision;
}

} // namespace caretaker
