#include "abstract/Detours.h"

namespace caretaker {

Detours::Detours(const ProgramIndex &index, const std::set<FunctionId> &goals) {
  std::vector<FunctionId> queue(goals.begin(), goals.end());
  for (FunctionId goal : goals)
    callsToGoal[goal] = 0;
  for (size_t next = 0; next < queue.size(); ++next)
    for (const Invocation &call : index.invocations(queue[next]))
      if (call.site &&
          callsToGoal.try_emplace(call.site.function, callsToGoal.lookup(queue[next]) + 1).second)
        queue.push_back(call.site.function);
}

uint32_t Detours::lengthOf(FunctionId caller, FunctionId callee) const {
  auto inner = callsToGoal.find(callee);
  return inner == callsToGoal.end() ? 0 : inner->second + 1 - callsToGoal.lookup(caller);
}

} // namespace caretaker
