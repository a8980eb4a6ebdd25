#include "abstract/FarCalls.h"

#include "abstract/Slice.h"

namespace caretaker {

/// A search of more than this share of a slice would save too little.
constexpr size_t corridorDivisor = 4;

FarCalls::FarCalls(const Slice &slice) : slice(slice), index(*slice.question().index) {}

void FarCalls::findNear() {
  if (!near.empty())
    return;
  near.resize(index.program().functions.size());
  llvm::SmallVector<FunctionId> pending;
  auto reach = [&](const Invocation &call) {
    if (call.site && !near[call.site.function.index()] &&
        index.pointers().callees(call.site).size() == 1) {
      near.set(call.site.function.index());
      pending.push_back(call.site.function);
    }
  };
  llvm::for_each(slice.observed(), reach);
  for (Site mark : llvm::make_first_range(index.marks()))
    if (slice.isRelevant(mark))
      reach({mark});
  for (UpwardWalk walk; !pending.empty();)
    llvm::for_each(walk.through(index.invocations(pending.pop_back_val())), reach);
}

bool FarCalls::mayBeQuiet(Site call) const {
  if (!slice.isRelevant(call))
    return index.endings(call).has(Behaviour::Flow::Returns);
  return !index.marks().contains(call) &&
         llvm::any_of(index.pointers().callees(call), [&](FunctionId callee) {
           return !slice.observes({call, callee}) &&
                  (slice.isRelevant(callee) ? quiet[callee.index()]
                                            : index.endings(callee).has(Behaviour::Flow::Returns));
         });
}

bool FarCalls::hasQuietPath(FunctionId function) const {
  const FlowGraph &flow = index.flow(function);
  llvm::BitVector seen(flow.blocks.size());
  llvm::SmallVector<BlockId> pending = {BlockId(0)};
  while (!pending.empty()) {
    BlockId block = pending.pop_back_val();
    if (seen[block.index()])
      continue;
    seen.set(block.index());
    if (!llvm::all_of(index.callsIn(function, block),
                      [&](InstructionId call) { return mayBeQuiet({function, call}); }))
      continue;
    if (index.instruction({function, flow.blocks[block].last}).opcode == Opcode::Return)
      return true;
    pending.append(flow.blocks[block].successors);
  }
  return false;
}

void FarCalls::findQuiet() {
  if (!quiet.empty())
    return;
  quiet.resize(index.program().functions.size());
  for (bool hasChanged = true; std::exchange(hasChanged, false);)
    for (FunctionId function : index.reachable())
      if (slice.isRelevant(function) && !quiet[function.index()] && hasQuietPath(function)) {
        quiet.set(function.index());
        hasChanged = true;
      }
}

bool FarCalls::isFar(FunctionId callee) {
  findNear();
  return !near[callee.index()] && !slice.precision().entered.contains(callee);
}

std::set<FunctionId> FarCalls::corridor() {
  findNear();
  llvm::DenseMap<FunctionId, FunctionId> callerOf;
  std::vector<FunctionId> reached;
  auto reach = [&](FunctionId function, FunctionId caller) {
    if (slice.isRelevant(function) && callerOf.try_emplace(function, caller).second)
      reached.push_back(function);
  };
  for (Entry entry : slice.question().entries)
    reach(entry.function, {});
  std::set<FunctionId> chosen;
  for (size_t next = 0; next < reached.size(); ++next) {
    FunctionId function = reached[next];
    for (FunctionId callee : index.callees(function))
      reach(callee, function);
    if (near[function.index()])
      for (FunctionId link = function; link && chosen.insert(link).second;)
        link = callerOf[link];
  }
  return chosen.size() * corridorDivisor < reached.size() ? chosen : std::set<FunctionId>();
}

bool FarCalls::mayPassOver(FunctionId callee, bool isUnborn) {
  const Question &question = slice.question();
  if (question.isObserved || question.watchesRecursion || !callee || !index.isLarge(callee) ||
      !slice.isRelevant(callee) || slice.precision().entered.contains(callee))
    return false;
  findQuiet();
  return quiet[callee.index()] && (isUnborn || isFar(callee));
}

} // namespace caretaker
