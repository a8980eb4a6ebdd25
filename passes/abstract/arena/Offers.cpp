#include "abstract/arena/ProgramMachine.h"

namespace caretaker {

using Kind = Permission::Kind;

bool ProgramMachine::hasOffer(const Invocation &call, bool isAfter) const {
  return llvm::any_of(question.permissions, [&](const Permission *permission) {
    return isOffered(index, *permission, call, isAfter);
  });
}

void ProgramMachine::startOffers(const Invocation &call, Data data) {
  loadArguments(call, data);
  Step untested{.site = call.site, .call = call};
  forkOnTests(PositionKind::Call, {untested, std::move(data)}, [&](Draft &&asCall) {
    Step tested = std::exchange(asCall.step, untested);
    forkOnTests(PositionKind::Denied, std::move(asCall), [&](Draft &&asDenial) {
      tested.matchedIfDenied.assign(asDenial.step.matched.begin(), asDenial.step.matched.end());
      asDenial.step = untested;
      emit(std::move(asDenial), {Phase::Offering, call, 0, steps.intern(tested)});
    });
  });
}

void ProgramMachine::offer(Control control, Data data) {
  const Invocation &call = control.call;
  Step tested = steps[control.tested];
  bool isAfter = tested.kind != Step::Kind::Silent;
  while (control.counter < offerOrder.size() &&
         !isOffered(index, *question.permissions[offerOrder[control.counter]], call, isAfter))
    ++control.counter;

  Step silent{.site = call.site, .call = call};
  if (control.counter == offerOrder.size() && isAfter) {
    deliver(call, data);
    return emit({silent, std::move(data)}, after(call.site));
  }
  if (control.counter == offerOrder.size())
    return expand({Phase::Calling, call, 0, control.tested}, data);

  tested.kind = Step::Kind::Offer;
  tested.permission = offerOrder[control.counter];
  tested.isBirth = false;
  forkOnCondition(question.permissions[tested.permission]->pattern, {silent, std::move(data)},
                  [&](Draft &&decided, bool applies) {
                    if (applies)
                      decided.step = tested;
                    emit(std::move(decided), {applies ? Phase::Deciding : Phase::Offering, call,
                                              control.counter + !applies, control.tested});
                  });
}

void ProgramMachine::decide(Control control, const Data &data) {
  const Invocation &call = control.call;
  Step step{.kind = Step::Kind::Decide,
            .site = call.site,
            .call = call,
            .permission = offerOrder[control.counter]};
  const Permission &permission = *question.permissions[step.permission];
  auto returning = [&](int64_t result) {
    Data chosen = data;
    if (unsigned width = index.function(call.callee).result.width)
      chosen.set(Register::ofCall(call.cause, resultSlot), terms.constant(width, result));
    return chosen;
  };

  if (permission.kind == Kind::Choose) {
    for (; step.choice < permission.results.size(); ++step.choice)
      emit({step, returning(permission.results[step.choice])},
           {Phase::Calling, call, 1, control.tested});
    return;
  }
  emit({step, data}, {Phase::Offering, call, control.counter + 1, control.tested});
  step.choice = 1;
  control.phase = Phase::Intervening;
  emit({step, permission.results.empty() ? data : returning(permission.results.front())}, control);
}

void ProgramMachine::intervene(Control control, Data data) {
  const Invocation &call = control.call;
  const Permission &permission = *question.permissions[offerOrder[control.counter]];
  if (permission.kind != Kind::Deny)
    return invoke({call.site, findFunction(index.program(), permission.inserted), Cause::Inserted},
                  {Phase::Offering, call, control.counter + 1, control.tested}, std::move(data));

  // A denial may set errno, which could be any cell that is not known to be elsewhere.
  llvm::erase_if(data.cells, [&](const Cell &cell) {
    TermId root = terms.rootOf(cell.address);
    return !permission.errnoValue.empty() && (!root || terms[root].kind == Term::Kind::Fixed);
  });
  deliver(call, data);
  Step step{.kind = Step::Kind::Denied, .site = call.site, .call = call};
  step.matched.append(steps[control.tested].matchedIfDenied);
  emit({step, std::move(data)}, after(call.site));
}

} // namespace caretaker
