#include "verify/replay/Path.h"

namespace caretaker {
namespace {

class Expansion {
public:
  explicit Expansion(const Question &question) : question(question), index(*question.index) {
    path.events.emplace_back();
  }

  void take(const Step &step) {
    using Kind = Step::Kind;
    path.eventsBefore.push_back(path.events.size());
    if (step.kind == Kind::Silent)
      return;
    if (step.kind == Kind::Start)
      path.startsAtMain = step.choice;
    bool isOwnCall = step.call.cause == Cause::Instruction && step.site && !frames.empty() &&
                     frames.back().activation;
    bool isAfterCall = (step.kind == Kind::Offer || step.kind == Kind::Decide) &&
                       question.permissions[step.permission]->kind == Permission::Kind::InsertAfter;
    if (step.kind == Kind::Return || step.kind == Kind::Unwind)
      return pop(step);
    if (isOwnCall && step.kind != Kind::Land && step.kind != Kind::Overshoot && !isAfterCall)
      walkTo(step.site);
    if (step.kind == Kind::Call)
      return push(step);

    EventId id = add(step);
    if (step.kind == Kind::Pass || step.kind == Kind::Divert || step.kind == Kind::Denied ||
        step.kind == Kind::Offer)
      path.events[id].start = frames.empty() || frames.back().activation ||
                                      path.events[frames.back().start].step.call != step.call
                                  ? id
                                  : frames.back().start;
    if (step.kind == Kind::Branch)
      moveTo(step.target, step.site.instruction);
    else if (step.kind == Kind::Land)
      moveTo(nextInstruction(step.target));
    else if (isOwnCall &&
             (step.kind == Kind::Pass || step.kind == Kind::Denied || step.kind == Kind::Mark))
      moveTo(nextInstruction(step.site.instruction));
  }

  RunPath path;

private:
  struct Frame {
    EventId start;
    /// None if the body is not entered.
    ActivationId activation;
    InstructionId cursor;
    InstructionId jump;
  };

  EventId add(const Step &step) {
    auto entered =
        llvm::find_if(llvm::reverse(frames), [](const Frame &frame) { return frame.activation; });
    bool isInFrame = entered != frames.rend();
    return path.events.add({.step = step,
                            .activation = isInFrame ? entered->activation : ActivationId(),
                            .jump = isInFrame ? entered->jump : InstructionId(),
                            .depth = static_cast<uint32_t>(frames.size())});
  }

  void moveTo(InstructionId target, InstructionId jump = {}) {
    frames.back().cursor = target;
    frames.back().jump = jump;
  }

  void push(const Step &step) {
    EventId id = add(step);
    path.events[id].start = id;
    ActivationId activation;
    if (step.choice)
      activation = path.events[id].callee = path.activations.add(id);
    frames.push_back({id, activation, InstructionId(0)});
  }

  void pop(const Step &step) {
    Frame frame = frames.pop_back_val();
    Event &event = path.events[add(step)];
    event.callee = frame.activation;
    event.start = frame.start;
    if (step.call.cause == Cause::Instruction)
      moveTo(nextInstruction(step.site.instruction));
  }

  /// Adds the instructions from the cursor up to `end`, which is in the same block.
  void runUpTo(FunctionId function, InstructionId end) {
    for (InstructionId &at = frames.back().cursor; at != end; at = nextInstruction(at)) {
      Site site{function, at};
      if (index.instruction(site).opcode != Opcode::Call) {
        add({.site = site});
        continue;
      }
      llvm::ArrayRef<FunctionId> callees = index.pointers().callees(site);
      bool isDirect = callees.size() == 1 && !index.pointers().mayCallOutside(site);
      EventId id = add({.kind = Step::Kind::Pass,
                        .site = site,
                        .call = {site, isDirect ? callees.front() : FunctionId()}});
      path.events[id].start = id;
    }
  }

  void walkTo(Site site) {
    const FlowGraph &flow = index.flow(site.function);
    BlockId block = flow.blockOf[frames.back().cursor];
    if (block != flow.blockOf[site.instruction] || frames.back().cursor > site.instruction)
      for (BlockId next : flow.shortestPath(block, flow.blockOf[site.instruction])) {
        InstructionId last = flow.blocks[block].last;
        runUpTo(site.function, last);
        add({.kind = Step::Kind::Branch,
             .site = {site.function, last},
             .target = flow.blocks[next].first});
        moveTo(flow.blocks[next].first, last);
        block = next;
      }
    runUpTo(site.function, site.instruction);
  }

  const Question &question;
  const ProgramIndex &index;
  llvm::SmallVector<Frame> frames;
};

} // namespace

llvm::Expected<RunPath> expandRun(const Question &question, llvm::ArrayRef<Step> run,
                                  Budget &budget) {
  Expansion expansion(question);
  for (const Step &step : run) {
    size_t before = expansion.path.events.size();
    expansion.take(step);
    if (!budget.spend(expansion.path.events.size() - before))
      return budget.error("replaying a run");
  }
  return std::move(expansion.path);
}

} // namespace caretaker
