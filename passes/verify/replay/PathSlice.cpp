#include "verify/replay/PathSlice.h"

#include "abstract/AppliedTests.h"
#include "abstract/CountedLoops.h"
#include "abstract/data/Effects.h"

namespace caretaker {

llvm::SmallVector<Slot> slotsRead(const Question &question, const Step &step) {
  llvm::SmallVector<Slot> slots;
  if (step.kind == Step::Kind::Offer)
    llvm::append_range(slots, question.permissions[step.permission]->pattern.slots());
  std::optional<PositionKind> position = step.position();
  if (!position)
    return slots;
  for (const AppliedTest &test : testsAt(question, step.call, *position)) {
    if (!(test.objectSlots & ~step.objectSlots))
      llvm::append_range(slots, test.pattern->slots());
    for (Slot slot : test.pattern->objectSlots)
      if (question.instance.mayHold(*question.index, step.call, slot))
        slots.push_back(slot);
  }
  return slots;
}

namespace {

using Kind = Step::Kind;
using Flow = Behaviour::Flow;

/// Goes through a path backwards, with what later needed events read.
class Slicer {
public:
  Slicer(const RunPath &path, const Slice &slice, Budget &budget)
      : path(path), slice(slice), question(slice.question()), index(*question.index),
        pointers(index.pointers()), budget(budget), activations(path.activations.size()) {
    result.isNeeded.resize(path.events.size());
    for (EventId id : path.events.ids())
      if (path.events[id].step.isBirth && question.followsEscape())
        followsStores = path.events.back().step.kind == Kind::End;
  }

  void visit(EventId id) {
    const Event &event = path.events[id];
    bool isNeeded = event.isInstruction() ? visitInstruction(event) : visitStep(id);
    result.isNeeded[id] = isNeeded;
    if (isNeeded && event.activation && event.step.site)
      activations[event.activation].anchor = event.step.site.instruction;
  }

  PathSlice result;

private:
  struct Activation {
    llvm::SmallDenseSet<InstructionId, 4> live;
    /// The instruction of the next needed event.
    InstructionId anchor;
    bool isResultLive = false;
  };

  /// Memory that is read later. A Store through the very same operand ends that.
  struct LiveMemory {
    RegionId region;
    ActivationId activation;
    Operand address;
    uint32_t size = 0;
  };

  void use(const Event &event, Operand operand) {
    if (operand.kind == Operand::Kind::Register)
      activations[event.activation].live.insert(operand.instruction());
  }
  void useOperands(const Event &event, size_t first = 0, size_t count = SIZE_MAX) {
    for (Operand operand : index.operands(event.step.site).drop_front(first).take_front(count))
      use(event, operand);
  }
  bool define(const Event &event, InstructionId value) {
    return activations[event.activation].live.erase(value);
  }

  static bool isSameAddress(const LiveMemory &live, ActivationId activation, Operand address) {
    return live.address.kind == address.kind && live.address.index == address.index &&
           live.address.value == address.value && address.kind != Operand::Kind::Unknown &&
           (address.kind != Operand::Kind::Register || live.activation == activation);
  }
  void read(LiveMemory access) {
    if (llvm::none_of(liveMemory, [&](const LiveMemory &live) {
          return live.region == access.region && live.size >= access.size &&
                 (live.address.kind == Operand::Kind::Unknown ||
                  isSameAddress(live, access.activation, access.address));
        }))
      liveMemory.push_back(access);
  }
  bool writesLive(Site site) {
    budget.spend(liveMemory.size() / 16);
    return llvm::any_of(
        liveMemory, [&](const LiveMemory &live) { return pointers.mayWrite(site, live.region); });
  }

  bool visitInstruction(const Event &event) {
    Site site = event.step.site;
    const Instruction &instruction = index.instruction(site);
    llvm::ArrayRef<Operand> operands = index.operands(site);
    switch (instruction.opcode) {
    case Opcode::Parameter: return activations[event.activation].live.contains(site.instruction);
    case Opcode::Store:
    case Opcode::CopyMemory:
    case Opcode::FillMemory:
    case Opcode::VaStart:
    case Opcode::Asm: return visitWrite(event);
    default: break;
    }
    if (!define(event, site.instruction))
      return false;
    // An operand that names an earlier value of this register names another address.
    for (LiveMemory &live : liveMemory)
      if (isSameAddress(live, event.activation, resultOperand(index.program(), site)))
        live.address = {};
    if (instruction.opcode == Opcode::Phi) {
      // Phis act at once, so their operands become live only at the jump.
      phiOperands.push_back(
          incomingValue(index.function(site.function), site.instruction, event.jump));
      return true;
    }
    if (instruction.opcode != Opcode::Opaque)
      useOperands(event);
    if (instruction.opcode == Opcode::Load && !question.isShared(site))
      read({pointers.regionOf(site), event.activation, operands[0], instruction.size});
    return true;
  }

  bool visitWrite(const Event &event) {
    Site site = event.step.site;
    const Instruction &instruction = index.instruction(site);
    llvm::ArrayRef<Operand> operands = index.operands(site);
    bool mayPublish =
        followsStores &&
        (isCopy(index, site) ||
         (instruction.opcode == Opcode::Store &&
          (instruction.isPointer || question.instance.mayHold(index, site.function, operands[1]))));
    if (!define(event, site.instruction) && !mayPublish && !writesLive(site))
      return false;
    if (instruction.opcode == Opcode::Asm)
      return true;
    useOperands(event);
    if (instruction.opcode == Opcode::CopyMemory)
      read({pointers.sourceOf(site)});
    if (instruction.opcode == Opcode::Store)
      llvm::erase_if(liveMemory, [&](const LiveMemory &live) {
        return isSameAddress(live, event.activation, operands[0]) && live.size <= instruction.size;
      });
    return true;
  }

  void useSlots(const Event &event, llvm::ArrayRef<Slot> slots) {
    const Invocation &call = event.step.call;
    for (Slot slot : slots)
      if (slot == resultSlot)
        startsWithLiveResult.insert(event.start);
      else if (call.cause == Cause::Instruction)
        use(event, call.operandOf(index.program(), slot)->operand);
  }

  bool visitStep(EventId id) {
    const Event &event = path.events[id];
    const Step &step = event.step;
    bool isInstruction = step.call.cause == Cause::Instruction;
    useSlots(event, slotsRead(question, step));
    switch (step.kind) {
    case Kind::Branch: return visitBranch(event);
    case Kind::Leave:
      if (activations[event.activation].isResultLive)
        useOperands(event);
      return true;
    case Kind::Return:
      if ((isInstruction && define(event, step.site.instruction)) ||
          (followsStores && question.escapesFrom(step.call)))
        startsWithLiveResult.insert(event.start);
      if (event.callee)
        activations[event.callee].isResultLive = startsWithLiveResult.contains(event.start);
      return true;
    case Kind::Call:
      if (isInstruction)
        useOperands(event, 0, 1);
      if (isInstruction && event.callee)
        for (InstructionId parameter : activations[event.callee].live)
          if (parameter.index() + 1 < index.operands(step.site).size())
            useOperands(event, parameter.index() + 1, 1);
      return true;
    case Kind::Pass: return visitPass(id);
    case Kind::Divert:
      if (isInstruction && index.behaviour(step.call.callee).flow == Flow::LongJump) {
        useOperands(event, 1);
        read({pointers.regionOf(step.site)});
      }
      return true;
    case Kind::Denied: define(event, step.site.instruction); return true;
    case Kind::Land: define(event, step.target); return true;
    default: return true;
    }
  }

  bool visitPass(EventId id) {
    const Event &event = path.events[id];
    const Invocation &call = event.step.call;
    if (call.cause != Cause::Instruction) {
      result.influentialCalls.push_back(id);
      return true;
    }
    const Behaviour &behaviour = index.behaviour(call.callee);
    bool hasFrame = event.start != id;
    bool isResultLive = startsWithLiveResult.contains(event.start) ||
                        (!hasFrame && define(event, call.site.instruction));
    bool mayKeep = followsStores &&
                   (question.isPartial || !behaviour.isKnown || behaviour.startsThread) &&
                   llvm::any_of(index.operands(call.site), [&](Operand operand) {
                     return question.instance.mayHold(index, call.site.function, operand);
                   });
    mayKeep |= followsStores && isCopy(index, call.site);
    if (!isResultLive && !mayKeep && !writesLive(call.site) && behaviour.flow != Flow::SetJump) {
      // Another callee might have made letters, and this one may register an exit handler.
      if (slice.isRelevant(call.site))
        useOperands(event, 0, 1);
      return hasFrame || slice.isRelevant(call.site);
    }

    result.influentialCalls.push_back(id);
    useOperands(event, 0, 1);
    if (behaviour.memory != Behaviour::Memory::None || behaviour.returnedArgument || mayKeep ||
        behaviour.flow == Flow::SetJump)
      useOperands(event);
    if (behaviour.writtenArgument && writesLive(call.site))
      useOperands(event, *behaviour.writtenArgument + 1, 1);
    if (behaviour.memory == Behaviour::Memory::Copies &&
        index.operands(call.site)[0].kind == Operand::Kind::Function)
      read({pointers.sourceOf(call.site)});
    if (examinesString(index, call))
      read({pointers.regionOf(call.site)});
    if (isResultLive)
      for (const Pattern *pattern : forbiddenAt(question, call, PositionKind::Return))
        useSlots(event, pattern->slots());
    return true;
  }

  bool visitBranch(const Event &event) {
    Site site = event.step.site;
    bool decidesPhi = !phiOperands.empty();
    for (Operand operand : std::exchange(phiOperands, {}))
      use(event, operand);
    if (index.instruction(site).opcode == Opcode::Jump || !(decidesPhi || matters(event)))
      return decidesPhi;
    useOperands(event, 0, 1);
    return true;
  }

  /// Whether the block does something that a needed event would notice.
  bool isNoticeable(const Event &event, const Block &block, bool countsExits) {
    for (InstructionId id : block.instructions()) {
      Site site{event.step.site.function, id};
      Opcode opcode = index.instruction(site).opcode;
      bool isCall = opcode == Opcode::Call;
      bool mayWrite = isCall || opcode == Opcode::Store || opcode == Opcode::CopyMemory ||
                      opcode == Opcode::FillMemory;
      if (activations[event.activation].live.contains(id) ||
          (isCall && (slice.isRelevant(site) || (countsExits && index.endings(site).abnormal()))) ||
          (mayWrite && writesLive(site)))
        return true;
    }
    return countsExits && block.successors.empty();
  }

  /// Whether another way out of the branch could miss the next needed event or change what it
  /// reads.
  bool matters(const Event &event) {
    Site site = event.step.site;
    const FlowGraph &flow = index.flow(site.function);
    InstructionId anchor = activations[event.activation].anchor;
    if (!anchor)
      return true;
    // However long a counted loop runs, it may be taken to get to its end.
    bool countsExits = !leavesCountedLoop(index, site, event.step.target);

    BlockId taken = flow.blockOf[event.step.target];
    llvm::SmallDenseSet<BlockId, 16> seen;
    llvm::SmallVector<BlockId> pending;
    llvm::copy_if(flow.blocks[flow.blockOf[site.instruction]].successors,
                  std::back_inserter(pending), [&](BlockId other) { return other != taken; });
    bool rejoins = pending.empty();
    while (!pending.empty()) {
      BlockId block = pending.pop_back_val();
      if (block == taken || block == flow.blockOf[anchor]) {
        rejoins = true;
      } else if (seen.insert(block).second) {
        if (!budget.spend() || isNoticeable(event, flow.blocks[block], countsExits))
          return true;
        pending.append(flow.blocks[block].successors);
      }
    }
    return !rejoins;
  }

  const RunPath &path;
  const Slice &slice;
  const Question &question;
  const ProgramIndex &index;
  const Pointers &pointers;
  Budget &budget;
  IdVector<ActivationId, Activation> activations;
  std::vector<LiveMemory> liveMemory;
  llvm::SmallVector<Operand> phiOperands;
  llvm::DenseSet<EventId> startsWithLiveResult;
  /// The object may have escaped by the end, through any store of a pointer.
  bool followsStores = false;
};

} // namespace

llvm::Expected<PathSlice> slicePath(const RunPath &path, const Slice &slice, Budget &budget) {
  Slicer slicer(path, slice, budget);
  for (size_t number = path.events.size() - 1; number > 0 && !budget.exhausted(); --number)
    slicer.visit(EventId(number));
  if (budget.exhausted())
    return budget.error("slicing a run");
  return std::move(slicer.result);
}

} // namespace caretaker
