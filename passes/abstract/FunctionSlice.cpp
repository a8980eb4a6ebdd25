#include "abstract/FunctionSlice.h"

namespace caretaker {

FunctionSlice::FunctionSlice(const Slice &slice, FunctionId id)
    : index(*slice.question().index), functionId(id), function(index.function(id)),
      flow(index.flow(id)), tracked(function.body.size()), executed(function.body.size()),
      fromStart(flow.blocks.size()) {
  const std::set<Site> &sites = slice.precision().tracked;
  for (auto at = sites.lower_bound({id, InstructionId(0)}); at != sites.end() && at->function == id;
       ++at)
    tracked.set(at->instruction.index());
  for (BlockId block : flow.postorder)
    for (InstructionId instruction : flow.blocks[block].instructions())
      if (isNeeded(slice, instruction))
        executed.set(instruction.index());
  markPhiEdges();
  closeOverBranches();
}

bool FunctionSlice::isNeeded(const Slice &slice, InstructionId id) const {
  Site site{functionId, id};
  switch (function.body[id].opcode) {
  case Opcode::Phi: return false;
  case Opcode::Return: return true;
  case Opcode::Branch:
  case Opcode::Switch:
    return isTracked(id) || function.operands(id)[0].kind == Operand::Kind::Integer;
  case Opcode::Call:
    if (slice.isRelevant(site) || index.endings(site) != Behaviour::Flow::Returns ||
        llvm::is_contained(index.setJumps(functionId), id))
      return true;
    [[fallthrough]];
  case Opcode::Store:
  case Opcode::CopyMemory:
  case Opcode::FillMemory:
  case Opcode::VaStart:
  case Opcode::Asm: return isTracked(id) || slice.mayWriteTracked(site);
  default: return isTracked(id);
  }
}

/// A Phi acts on the edge into its block, so the jumps along those edges are executed.
void FunctionSlice::markPhiEdges() {
  for (unsigned number : tracked.set_bits())
    if (InstructionId id(number); function.body[id].opcode == Opcode::Phi)
      for (BlockId from : flow.blocks[flow.blockOf[id]].predecessors)
        executed.set(flow.blocks[from].last.index());
}

void FunctionSlice::closeOverBranches() {
  for (bool hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (BlockId id : flow.postorder) {
      const Block &block = flow.blocks[id];
      InstructionId common;
      for (BlockId successor : block.successors)
        if (InstructionId next = fromStart[successor]; next && common && next != common)
          executed.set(block.last.index());
        else if (next)
          common = next;
      int first = executed.find_first_in(block.first.index(), block.last.index() + 1);
      InstructionId next = first < 0 ? common : InstructionId(first);
      hasChanged |= next != std::exchange(fromStart[id], next);
    }
  }
}

InstructionId FunctionSlice::nextExecuted(InstructionId from) const {
  const Block &block = flow.blocks[flow.blockOf[from]];
  if (int first = executed.find_first_in(from.index(), block.last.index() + 1); first >= 0)
    return InstructionId(first);
  for (BlockId successor : block.successors)
    if (fromStart[successor])
      return fromStart[successor];
  return {};
}

const llvm::BitVector &FunctionSlice::liveOut(InstructionId value) {
  auto [entry, isNew] = liveOutBlocks.try_emplace(value);
  llvm::BitVector &blocks = entry->second;
  if (!isNew)
    return blocks;
  blocks.resize(flow.blocks.size());
  llvm::SmallVector<BlockId> liveIn;
  auto markLiveOut = [&](BlockId block) {
    if (!blocks[block.index()])
      liveIn.push_back(block);
    blocks.set(block.index());
  };
  for (InstructionId user : flow.users(value)) {
    if (executed[user.index()])
      liveIn.push_back(flow.blockOf[user]);
    if (function.body[user].opcode != Opcode::Phi || !isTracked(user))
      continue;
    for (BlockId from : flow.blocks[flow.blockOf[user]].predecessors)
      if (Operand incoming = incomingValue(function, user, flow.blocks[from].last);
          incoming.kind == Operand::Kind::Register && incoming.instruction() == value)
        markLiveOut(from);
  }
  while (!liveIn.empty())
    if (BlockId block = liveIn.pop_back_val(); block != flow.blockOf[value])
      llvm::for_each(flow.blocks[block].predecessors, markLiveOut);
  return blocks;
}

bool FunctionSlice::isLiveIgnoringJumps(InstructionId value, InstructionId at) {
  BlockId block = flow.blockOf[at];
  Opcode opcode = function.body[value].opcode;
  if (flow.blockOf[value] == block && value >= at && opcode != Opcode::Phi &&
      opcode != Opcode::Parameter)
    return false;
  llvm::ArrayRef<InstructionId> users = flow.users(value);
  for (const auto *user = llvm::lower_bound(users, at);
       user != users.end() && flow.blockOf[*user] == block; ++user)
    if (executed[user->index()])
      return true;
  return liveOut(value)[block.index()];
}

bool FunctionSlice::isLive(InstructionId value, InstructionId at) {
  return isLiveIgnoringJumps(value, at) ||
         llvm::any_of(index.setJumps(functionId), [&](InstructionId setJump) {
           return value != setJump && isLiveIgnoringJumps(value, nextInstruction(setJump));
         });
}

} // namespace caretaker
