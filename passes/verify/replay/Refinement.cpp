#include "verify/replay/Refinement.h"

#include "abstract/CountedLoops.h"

namespace caretaker {

using Kind = Step::Kind;

/// Allows some 800 values a loop.
constexpr unsigned finestLevel = 4;
/// As much as a detour through a few dozen calls.
constexpr uint32_t toll = 100;
constexpr uint32_t highestToll = 2000;
/// The instructions of a helper, such as a getter or one that reports an error and returns -1.
constexpr size_t smallFunctionSize = 300;
/// A run that rests on more functions than this goes through an interpreter or the like. Following
/// them all would cost much and prove little.
constexpr size_t smallCallLimit = 12;

bool Refinement::track(Site site) {
  next.track(index, site);
  return !current.tracked.contains(site);
}

bool Refinement::enter(FunctionId function) {
  next.entered.insert(function);
  return !current.entered.contains(function);
}

bool Refinement::learnFrom(llvm::ArrayRef<size_t> constraints) {
  std::vector<EventId> events;
  for (size_t number : constraints) {
    events.push_back(replay.constraints[number].event);
    hasRelations |= !replay.terms.constantOf(replay.constraints[number].fact.term);
    llvm::append_range(events, replay.constraints[number].sources);
  }
  if (learnFromValues(events))
    return true;
  raiseToll(replay.constraints[*llvm::max_element(constraints)].event);
  for (EventId choice : std::exchange(choices, {}))
    raiseToll(choice);
  return false;
}

void Refinement::raiseToll(EventId id) {
  const Step &step = path.events[id].step;
  if (step.kind != Kind::Branch)
    return;
  uint32_t paid = current.tolls.lookup({step.site, step.target});
  next.tolls[{step.site, step.target}] = std::min(paid * 4 + toll, highestToll);
  hasLowToll |= paid < highestToll;
}

EventId Refinement::choiceOf(EventId phi) const {
  for (size_t number = phi.index(); number > 0; --number)
    if (const Event &event = path.events[EventId(number)];
        event.activation == path.events[phi].activation && event.step.kind == Kind::Branch &&
        index.instruction(event.step.site).opcode != Opcode::Jump)
      return EventId(number);
  return phi;
}

bool Refinement::learnFromValues(llvm::ArrayRef<EventId> events) {
  llvm::DenseSet<EventId> seen = {EventId(0)};
  llvm::SmallVector<EventId> pending(events);
  bool isNew = false;
  choices.clear();
  while (!pending.empty()) {
    EventId id = pending.pop_back_val();
    if (!seen.insert(id).second)
      continue;
    pending.append(replay.values[id].sources);
    if (auto cell = replay.initialCells.find(id); cell != replay.initialCells.end()) {
      next.initialCells.insert(cell->second);
      isNew |= !current.initialCells.contains(cell->second);
    }
    const Step &step = path.events[id].step;
    if (!step.site || step.call.cause != Cause::Instruction)
      continue;
    functions.insert(step.site.function);
    if (Opcode opcode = index.instruction(step.site).opcode;
        opcode == Opcode::Phi || opcode == Opcode::Parameter)
      variables.push_back(step.site);
    if (index.instruction(step.site).opcode == Opcode::Phi)
      choices.push_back(choiceOf(id));
    isNew |= track(step.kind == Kind::Land ? Site{step.site.function, step.target} : step.site);
  }
  return isNew;
}

bool Refinement::learnFiniteLoops(EventId first) {
  bool isNew = false;
  for (const Event &event : llvm::drop_begin(path.events, first.index()))
    if (Site test = event.step.site;
        event.step.kind == Kind::Branch && counterOfFiniteLoop(index, test)) {
      next.finiteLoops.insert(test);
      track(test);
      isNew |= !current.finiteLoops.contains(test);
    }
  return isNew;
}

bool Refinement::tryHarder() {
  Precision wider;
  for (Site variable : std::set(variables.begin(), variables.end()))
    wider.trackTests(index, variable);
  next.tracked.insert(wider.tracked.begin(), wider.tracked.end());
  if (!std::ranges::includes(current.tracked, wider.tracked))
    return true;

  bool isNew = false;
  for (FunctionId function : functions)
    if (hasRelations) {
      next.asksSolver.insert(function);
      isNew |= !current.asksSolver.contains(function);
    }
  if (isNew)
    return true;

  isNew = hasLowToll;
  for (FunctionId function : functions)
    if (unsigned level = current.levels.lookup(function); level < finestLevel) {
      next.levels[function] = level + 1;
      isNew = true;
    }
  return isNew;
}

llvm::SmallVector<FunctionId> Refinement::functionsRunBy(const Invocation &call) const {
  if (call.callee && index.function(call.callee).hasBody())
    return {call.callee};
  llvm::SmallVector<FunctionId> callbacks;
  if (call.cause == Cause::Instruction)
    llvm::copy_if(index.pointers().callbacks(call.site), std::back_inserter(callbacks),
                  [&](FunctionId id) { return index.function(id).hasBody(); });
  return callbacks;
}

bool Refinement::enterChainTo(FunctionId function, Behaviour::Flow flow) {
  llvm::DenseMap<FunctionId, FunctionId> callerOf = {{function, FunctionId()}};
  std::vector<FunctionId> queue = {function};
  size_t head = 0;
  for (; head < queue.size() && index.function(queue[head]).hasBody(); ++head)
    for (FunctionId callee : index.callees(queue[head]))
      if (index.endings(callee).has(flow) && callerOf.try_emplace(callee, queue[head]).second)
        queue.push_back(callee);
  bool isNew = enter(function);
  if (head < queue.size())
    for (FunctionId link = callerOf[queue[head]]; link; link = callerOf[link])
      enter(link);
  return isNew;
}

bool Refinement::enterDivertingCalls(llvm::function_ref<bool(EventId)> isWanted) {
  bool isNew = false;
  for (EventId id : path.events.ids()) {
    const Event &event = path.events[id];
    auto flow = static_cast<Behaviour::Flow>(event.step.choice);
    FunctionId callee = event.step.call.callee;
    if (event.step.kind != Kind::Divert || !isWanted(id) ||
        (callee && !index.function(callee).hasBody() && index.endings(callee).has(flow)))
      continue;
    for (FunctionId function : functionsRunBy(event.step.call))
      if (index.endings(function).has(flow))
        isNew |= enterChainTo(function, flow);
  }
  return isNew;
}

bool Refinement::enterCalls(llvm::ArrayRef<EventId> calls) {
  bool isNew = false;
  for (EventId id : calls) {
    const Invocation &call = path.events[id].step.call;
    isNew |= enter(call.callee);
    if (call.cause == Cause::Instruction)
      isNew |= track(call.site);
  }
  return isNew;
}

bool Refinement::enterSmallCalls(llvm::ArrayRef<EventId> calls,
                                 llvm::function_ref<bool(EventId)> isWanted) {
  std::vector<EventId> chosen;
  llvm::SmallDenseSet<FunctionId> callees;
  auto consider = [&](EventId id) {
    FunctionId callee = path.events[id].step.call.callee;
    if ((!isWanted || isWanted(id)) && callee && index.function(callee).hasBody() &&
        index.function(callee).body.size() <= smallFunctionSize) {
      chosen.push_back(id);
      callees.insert(callee);
    }
  };
  llvm::for_each(calls, consider);
  for (EventId id : path.events.ids())
    if (const Step &step = path.events[id].step;
        step.kind == Kind::Pass && step.call.callee && index.endings(step.call.callee).abnormal() &&
        index.inlinedSize(step.call.callee) <= smallFunctionSize)
      consider(id);
  return callees.size() <= smallCallLimit && enterCalls(chosen);
}

} // namespace caretaker
