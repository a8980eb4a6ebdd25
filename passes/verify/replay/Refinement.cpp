#include "verify/replay/Refinement.h"

namespace caretaker {

using Kind = Step::Kind;

/// Allows some 800 values a loop.
constexpr unsigned highestLevel = 4;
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
    llvm::append_range(events, replay.constraints[number].sources);
  }
  return learnFromValues(events);
}

bool Refinement::learnFromValues(llvm::ArrayRef<EventId> events) {
  llvm::DenseSet<EventId> seen = {EventId(0)};
  llvm::SmallVector<EventId> pending(events);
  llvm::SmallDenseSet<FunctionId> functions;
  bool isNew = false;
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
    isNew |= track(step.kind == Kind::Land ? Site{step.site.function, step.target} : step.site);
  }
  if (isNew)
    return true;

  for (FunctionId function : functions)
    if (unsigned level = current.levels.lookup(function); level < highestLevel) {
      next.levels[function] = level + 1;
      isNew = true;
    }
  return isNew;
}

llvm::SmallVector<FunctionId> Refinement::functionsRunBy(const Invocation &call) const {
  if (call.callee && index.function(call.callee).hasBody())
    return {call.callee};
  llvm::SmallVector<FunctionId> functions;
  if (call.cause == Cause::Instruction)
    llvm::copy_if(index.pointers().callbacks(call.site), std::back_inserter(functions),
                  [&](FunctionId id) { return index.function(id).hasBody(); });
  return functions;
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

bool Refinement::enterDivertingCalls() {
  bool isNew = false;
  for (const Event &event : path.events) {
    auto flow = static_cast<Behaviour::Flow>(event.step.choice);
    FunctionId callee = event.step.call.callee;
    if (event.step.kind != Kind::Divert ||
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

bool Refinement::enterSmallCalls(llvm::ArrayRef<EventId> calls) {
  std::vector<EventId> chosen;
  llvm::SmallDenseSet<FunctionId> functions;
  auto consider = [&](EventId id) {
    FunctionId callee = path.events[id].step.call.callee;
    if (callee && index.function(callee).hasBody() &&
        index.function(callee).body.size() <= smallFunctionSize) {
      chosen.push_back(id);
      functions.insert(callee);
    }
  };
  llvm::for_each(calls, consider);
  for (EventId id : path.events.ids())
    if (const Step &step = path.events[id].step;
        step.kind == Kind::Pass && step.call.callee && index.endings(step.call.callee).abnormal() &&
        index.inlinedSize(step.call.callee) <= smallFunctionSize)
      consider(id);
  return functions.size() <= smallCallLimit && enterCalls(chosen);
}

} // namespace caretaker
