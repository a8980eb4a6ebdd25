#include "abstract/arena/ProgramMachine.h"
#include "abstract/data/Evaluate.h"

namespace caretaker {

void ProgramMachine::takeUpObject(Data &data) {
  std::optional<Operand> address = question.instance.address(index);
  data.object =
      address ? terms.resize(constantOperand(terms, *address), 64, false) : unknown(data, 64);
  data.threaded.following = Following::ByValue;
}

void ProgramMachine::start() {
  for (Entry entry : question.entries) {
    Data data;
    if (question.instance.kind != Instance::Kind::None && !question.startsWithoutObject())
      takeUpObject(data);
    bool isMain = entry.kind == Entry::Kind::Main;
    data.threaded.hasUnknownHandlers = !isMain && sliced.followsExit();
    if (isMain)
      for (const InitialCell &cell : precision.initialCells)
        if (std::optional<Cell> made =
                memory.initialCell(cell.global, cell.offset, cell.size, cell.width, cell.region))
          data.cells.push_back(*made);
    Invocation call{{}, entry.function, Cause::Entry};
    emit({{.kind = Step::Kind::Start, .call = call, .choice = isMain}, std::move(data)},
         {Phase::Startup, call, isMain ? 0 : UINT32_MAX});
  }
}

void ProgramMachine::startUp(Control control, Data data) {
  const std::vector<FunctionId> &constructors = index.program().constructors;
  if (control.counter < constructors.size()) {
    FunctionId constructor = constructors[control.counter++];
    return invoke({{}, constructor, Cause::Runtime}, control, std::move(data));
  }
  bool runsExit = control.counter != UINT32_MAX && sliced.followsExit();
  invoke(control.call, {runsExit ? Phase::Exiting : Phase::Ended}, std::move(data));
}

void ProgramMachine::setJump(const Invocation &call, Data &data) {
  if (call.cause != Cause::Instruction)
    return;
  TermId token = data.newSymbol(terms, Sort::Fresh, terms.pointerWidth());
  data.set(Register::token(call.site.instruction), token);
  memory.store(data.cells,
               {terms.whenNonNull(data.get(Register::ofCall(call.cause, 0))),
                terms.pointerWidth() / 8, pointers.regionOf(call.site)},
               token);
  if (unsigned width = index.instruction(call.site).width)
    data.set(Register::ofCall(call.cause, resultSlot), terms.constant(width, 0));
}

void ProgramMachine::divert(const Invocation &call, Flow flow, bool hasFrame, Data data) {
  Step step{.kind = Step::Kind::Divert,
            .site = call.site,
            .call = call,
            .choice = static_cast<uint32_t>(flow)};
  bool runsCleanup = flow == Flow::EndsThread && data.threaded.hasCleanup;
  if (flow != Flow::LongJump && !runsCleanup) {
    data.registers.clear();
    data.inputs.clear();
    data.threaded.isStopping |= flow != Flow::EndsThread;
    bool runsExit = flow == Flow::Exits && sliced.followsExit() && call.cause != Cause::Runtime;
    // The last thread to end runs the exit handlers; another does not.
    if (flow == Flow::EndsThread && sliced.followsExit())
      emit({step, data}, {Phase::Exiting});
    return emit({step, std::move(data)}, {runsExit ? Phase::Exiting : Phase::Ended});
  }

  if (call.cause == Cause::Instruction && index.behaviour(call.callee).flow == Flow::LongJump) {
    Access buffer{terms.whenNonNull(data.get(Register::ofCall(call.cause, 0))),
                  terms.pointerWidth() / 8, pointers.regionOf(call.site)};
    data.set(Register::jumpToken(), memory.load(data.cells, buffer, terms.pointerWidth()).value);
    // Unless something asks for it, the value would only multiply the states on the way up.
    if (sliced.isTracked(call.site))
      data.set(Register::outcome(), data.get(Register::ofCall(call.cause, 1)));
  }
  if (runsCleanup)
    data.set(Register::jumpToken(), terms.truth(true));
  if (hasFrame)
    return emit({step, std::move(data)}, {Phase::Unwinding, call});
  dropArguments(call.cause, data);
  if (call.site)
    emit({step, std::move(data)}, at(Phase::Jumping, call.site));
}

void ProgramMachine::noteCleanup(const Invocation &call, Data &data) {
  if (call.cause != Cause::Instruction || !call.callee)
    return;
  llvm::ArrayRef<InstructionId> setJumps = index.setJumps(call.site.function);
  const auto *later = llvm::upper_bound(setJumps, call.site.instruction);
  llvm::StringRef name = index.function(call.callee).name;
  if (name == pushCleanupName && later != setJumps.begin())
    data.set(Register::cleanup(later[-1]),
             terms.truth(std::exchange(data.threaded.hasCleanup, true)));
  if (name == popCleanupName)
    popCleanup(call.site.function, data);
}

InstructionId ProgramMachine::popCleanup(FunctionId function, Data &data) {
  for (InstructionId setJump : llvm::reverse(index.setJumps(function)))
    if (TermId hasOuter = data.take(Register::cleanup(setJump))) {
      data.threaded.hasCleanup = hasOuter == terms.truth(true);
      return setJump;
    }
  return {};
}

void ProgramMachine::unwindThread(Site site, Data data) {
  InstructionId setJump = popCleanup(site.function, data);
  if (!setJump)
    return overshoot({{.kind = Step::Kind::Overshoot, .site = site}, std::move(data)});
  data.take(Register::jumpToken());
  data.set(setJump, terms.constant(index.instruction({site.function, setJump}).width, 1));
  emit({{.kind = Step::Kind::Land, .site = site, .target = setJump}, std::move(data)},
       after({site.function, setJump}));
}

void ProgramMachine::overshoot(Draft &&draft) {
  llvm::erase_if(draft.data.registers, [](auto entry) {
    return entry.first != Register::outcome() && entry.first != Register::jumpToken();
  });
  emit(std::move(draft), {Phase::Unwinding});
}

void ProgramMachine::jump(Site site, const Data &data) {
  if (data.get(Register::jumpToken()) == terms.truth(true))
    return unwindThread(site, data);
  Draft past{{.kind = Step::Kind::Overshoot, .site = site}, data};
  bool mayOvershoot = true;
  for (InstructionId setJump : index.setJumps(site.function)) {
    auto isTarget = [&](const Data &of) {
      TermId sought = of.get(Register::jumpToken());
      return sought ? terms.binary(Opcode::Equal, sought, of.get(Register::token(setJump)))
                    : TermId();
    };
    if (!data.get(Register::token(setJump)))
      continue;
    if (TermId condition = isTarget(past.data))
      mayOvershoot = mayOvershoot && past.data.assume(terms, condition, false);
    Draft land{{.kind = Step::Kind::Land, .site = site, .target = setJump}, data};
    if (TermId condition = isTarget(data); condition && !land.data.assume(terms, condition, true))
      continue;

    Site landing{site.function, setJump};
    land.data.take(Register::jumpToken());
    TermId value = land.data.take(Register::outcome());
    if (unsigned width = index.instruction(landing).width) {
      value = setJumpResult(terms, value ? value : unknownResult(land.data, landing), width);
      value = widening.widen(land.data, value, landing, setJump.index(), levelOf(site.function));
      land.data.set(setJump, value);
    }
    widenCells(land.data, landing);
    emit(std::move(land), after(landing));
  }
  if (mayOvershoot)
    overshoot(std::move(past));
}

void ProgramMachine::registerHandlers(const Invocation &call, Data data,
                                      llvm::function_ref<void(Data)> then) {
  bool mayRegister = sliced.followsExit() && !data.threaded.hasUnknownHandlers &&
                     !(call.callee && index.function(call.callee).hasBody());
  llvm::SmallVector<FunctionId> handlers;
  if (mayRegister)
    for (auto [site, handler] : pointers.exitHandlers())
      if (site == call.site)
        handlers.push_back(handler);
  if (handlers.empty())
    return then(std::move(data));

  bool isDirect = index.operands(call.site)[0].kind == Operand::Kind::Function;
  for (FunctionId handler : handlers) {
    Data registered = data;
    Data::Threaded &threaded = registered.threaded;
    if (isDirect && !llvm::is_contained(threaded.exitHandlers, handler)) {
      threaded.exitHandlers.push_back(handler);
    } else {
      threaded.exitHandlers.clear();
      threaded.hasUnknownHandlers = true;
    }
    then(std::move(registered));
  }
}

void ProgramMachine::exit(Control control, Data data) {
  if (!data.threaded.exitHandlers.empty()) {
    FunctionId handler = data.threaded.exitHandlers.pop_back_val();
    return invoke({{}, handler, Cause::Runtime}, control, std::move(data));
  }
  if (data.threaded.hasUnknownHandlers && control.counter == 0)
    for (auto [site, handler] : pointers.exitHandlers())
      invoke({{}, handler, Cause::Runtime}, control, data);

  const std::vector<FunctionId> &destructors = index.program().destructors;
  if (control.counter == destructors.size())
    return emit({{}, std::move(data)}, {Phase::Ended});
  FunctionId destructor = destructors[control.counter++];
  invoke({{}, destructor, Cause::Runtime}, control, std::move(data));
}

void ProgramMachine::end(Data data) {
  Data last;
  last.threaded.following = std::min(data.threaded.following, Following::ByValue);
  last.threaded.hasEscaped = data.threaded.hasEscaped;
  last.threaded.isStopping = data.threaded.isStopping;
  Step::Ending ending = data.threaded.isStopping   ? Step::Stopped
                        : data.threaded.hasEscaped ? Step::Escaped
                                                   : Step::Finished;
  emit({{.kind = Step::Kind::End, .choice = ending}, std::move(last)}, {Phase::Ended});
}

} // namespace caretaker
