#include "abstract/BirthReach.h"

#include "abstract/FarCalls.h"
#include "abstract/Slice.h"

namespace caretaker {

BirthReach::BirthReach(const Slice &slice, FarCalls &farCalls) : index(*slice.question().index) {
  const Question &question = slice.question();
  if (!question.startsWithoutObject() || question.isObserved || question.watchesRecursion ||
      !findWays(slice))
    return;
  isEverywhere = false;
  for (Site way : ways)
    if (!chancesEnd.contains(way.function))
      findLastChances(way.function);
  findEarlyFunctions(slice, farCalls);
}

bool BirthReach::findWays(const Slice &slice) {
  const Instance &instance = slice.question().instance;
  llvm::SmallVector<Invocation> pending(
      instance.kind == Instance::Kind::Born ? llvm::ArrayRef(instance.birth) : slice.observed());
  if (llvm::any_of(pending, [](const Invocation &call) { return !call.site; }))
    return false;
  const Confinement *confinement = slice.question().confinement;
  llvm::DenseSet<FunctionId> callers;
  UpwardWalk walk;
  while (!pending.empty()) {
    Invocation call = pending.pop_back_val();
    if (call.cause == Cause::Runtime)
      return false;
    if (call.site && ways.insert(call.site).second && callers.insert(call.site.function).second &&
        !(confinement && llvm::binary_search(confinement->functions(), call.site.function)))
      llvm::append_range(pending, walk.through(index.invocations(call.site.function)));
  }
  return true;
}

void BirthReach::findLastChances(FunctionId function) {
  const FlowGraph &flow = index.flow(function);
  IdVector<BlockId, uint32_t> &ends = chancesEnd[function];
  // A longjmp may come back to any earlier place.
  ends.resize(flow.blocks.size(), index.setJumps(function).empty() ? 0 : UINT32_MAX);
  llvm::SmallVector<BlockId> pending;
  for (InstructionId call : index.calls(function))
    if (BlockId block = flow.blockOf[call]; ways.contains({function, call})) {
      ends[block] = std::max(ends[block], call.index() + 1);
      llvm::append_range(pending, flow.blocks[block].predecessors);
    }
  while (!pending.empty())
    if (BlockId block = pending.pop_back_val();
        std::exchange(ends[block], UINT32_MAX) != UINT32_MAX)
      llvm::append_range(pending, flow.blocks[block].predecessors);
}

void BirthReach::findEarlyFunctions(const Slice &slice, FarCalls &farCalls) {
  isEarly.resize(index.program().functions.size());
  llvm::SmallVector<FunctionId> pending(llvm::ArrayRef(index.program().constructors));
  for (FunctionId function : llvm::make_first_range(chancesEnd))
    for (InstructionId call : index.calls(function)) {
      Site site{function, call};
      if (mayFollowInFunction({function, nextInstruction(call)}))
        llvm::append_range(pending, index.pointers().callees(site));
      // A callback may be followed by another, or by the return that makes the object.
      if (mayFollowInFunction(site))
        llvm::append_range(pending, index.pointers().callbacks(site));
    }
  if (const Invocation &birth = slice.question().instance.birth; birth.callee)
    pending.push_back(birth.callee);
  for (const Invocation &call : slice.observed())
    if (slice.question().followsOneEpisode)
      pending.push_back(call.callee);

  // Whether passing over the function, which the arena offers at each call of it, stands for all
  // the runs through it that make no object.
  llvm::BitVector isNeeded = slice.relevantWithoutObject();
  auto isCoveredByPass = [&](FunctionId function) {
    Endings endings = index.endings(function);
    return farCalls.mayPassOver(function, true) && !isNeeded[function.index()] &&
           !endings.has(Behaviour::Flow::LongJump) && !endings.has(Behaviour::Flow::EndsThread) &&
           llvm::all_of(index.invocations(function), [&](const Invocation &call) {
             return call.cause == Cause::Instruction && !slice.observes(call);
           });
  };
  llvm::BitVector isSeen(isEarly.size());
  while (!pending.empty()) {
    FunctionId function = pending.pop_back_val();
    if (isSeen[function.index()])
      continue;
    isSeen.set(function.index());
    if (slice.enters(function) && !isCoveredByPass(function)) {
      isEarly.set(function.index());
      llvm::append_range(pending, index.callees(function));
    }
  }
}

bool BirthReach::mayFollowInFunction(Site site) const {
  auto ends = chancesEnd.find(site.function);
  return ends != chancesEnd.end() &&
         site.instruction.index() <
             ends->second[index.flow(site.function).blockOf[site.instruction]];
}

bool BirthReach::mayFollow(Site site) const {
  return isEverywhere || isEarly[site.function.index()] || mayFollowInFunction(site);
}

} // namespace caretaker
