#include "synthesize/game/Stretches.h"

namespace caretaker::synthesis {

Stretches::Stretches(const Question &question, Budget &budget)
    : question(question), index(*question.index), budget(budget) {
  for (Entry entry : question.entries)
    framed.insert(entry.function);
  for (const Permission *permission : question.permissions)
    if (!permission->inserted.empty())
      framed.insert(findFunction(index.program(), permission->inserted));
  for (FunctionId id : index.reachable()) {
    auto isWatched = [&](const RuleWord *word) { return word->classOfFunction(id.index()); };
    auto isNamed = [&](const Permission *permission) {
      return permission->pattern.matchesName(index.function(id).name);
    };
    if (llvm::any_of(question.watches, isWatched) || llvm::any_of(question.permissions, isNamed))
      framed.insert(id);
  }
  std::vector<FunctionId> handlers = index.program().destructors;
  llvm::append_range(handlers, llvm::make_second_range(index.pointers().exitHandlers()));
  beforeMain = outside(index.program().constructors);
  afterMain = outside(handlers);
}

StretchId Stretches::outside(llvm::ArrayRef<FunctionId> functions) {
  Stretch stretch;
  std::vector<Invocation> calls;
  for (FunctionId id : functions) {
    calls.push_back({{}, id, Cause::Runtime});
    stretch.endings |= index.endings(id).abnormal();
  }
  return explore(std::move(stretch), std::move(calls));
}

StretchId Stretches::inside(const Invocation &call) {
  bool runsCallbacks = !hasBody(call.callee) && call.cause == Cause::Instruction;
  StretchId &id = known[{call.callee, runsCallbacks ? call.site : Site()}];
  if (id)
    return id;
  Stretch stretch{.endings = index.endings(call.callee), .hasFrame = true};
  std::vector<Invocation> callbacks;
  if (runsCallbacks)
    for (FunctionId callback : index.pointers().callbacks(call.site)) {
      callbacks.push_back({call.site, callback, Cause::Callback});
      stretch.endings |= index.endings(callback).abnormal();
    }
  return id = explore(std::move(stretch), std::move(callbacks), call.callee);
}

/// Follows the calls, and those in the body, down to the functions that have frames.
StretchId Stretches::explore(Stretch stretch, std::vector<Invocation> calls, FunctionId body) {
  const Pointers &pointers = index.pointers();
  llvm::DenseSet<FunctionId> seen;
  auto enter = [&](FunctionId function) {
    if (!hasBody(function) || !seen.insert(function).second)
      return;
    for (InstructionId setJump : index.setJumps(function))
      stretch.setJumps.push_back({function, setJump});
    for (InstructionId instruction : index.calls(function)) {
      Site site{function, instruction};
      if (auto mark = index.marks().find(site); mark != index.marks().end())
        if (llvm::any_of(question.watches,
                         [&](const RuleWord *word) { return word->classOfMark(mark->second); }))
          stretch.marks.push_back(site);
      bool callsBack = pointers.mayCallOutside(site) || pointers.callees(site).empty();
      for (FunctionId callee : pointers.callees(site)) {
        calls.push_back({site, callee});
        callsBack |= !hasBody(callee) && !framed.contains(callee);
      }
      if (callsBack)
        for (FunctionId callback : pointers.callbacks(site))
          calls.push_back({site, callback, Cause::Callback});
    }
  };
  enter(body);
  while (!calls.empty() && budget.spend()) {
    Invocation call = calls.back();
    calls.pop_back();
    if (framed.contains(call.callee))
      stretch.calls.push_back(call);
    else
      enter(call.callee);
  }
  found.push_back(std::move(stretch));
  return StretchId(found.size() - 1);
}

} // namespace caretaker::synthesis
