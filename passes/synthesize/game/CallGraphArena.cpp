#include "synthesize/game/CallGraphArena.h"

#include "abstract/Slice.h"
#include "synthesize/game/Readings.h"
#include "synthesize/game/Stretches.h"

namespace caretaker::synthesis {
namespace {

class CallGraphArena : public ProgramArena {
public:
  CallGraphArena(const Question &question, Budget &budget)
      : question(question), index(*question.index), budget(budget), sliced(question, noData),
        stretches(question, budget), order(offerOrderOf(question)) {}

  StateId initial() override { return states.intern({}); }
  Player owner(StateId id) override {
    return states[id].phase == Phase::Deciding ? Player::Eve : Player::Adam;
  }
  Priority priority(StateId) override { return 0; }
  const Step &step(LabelId label) const override { return steps[label]; }
  bool hasObject(StateId id) const override { return states[id].isBorn; }
  const Slice &slice() const override { return sliced; }
  bool mayPop(StateId id) override {
    return states[id].phase == Phase::Leaving || states[id].phase == Phase::Unwinding;
  }

  void moves(StateId id, llvm::SmallVectorImpl<Move> &out) override {
    made = &out;
    const State &state = states[id];
    switch (state.phase) {
    case Phase::Start: return start();
    case Phase::Running: return run(state);
    case Phase::Jumping: return jump(state);
    case Phase::Offering: return offer(state);
    case Phase::Deciding: return decide(state);
    case Phase::Intervening: return intervene(state);
    case Phase::Chosen: return push(state, steps[state.tested], true);
    case Phase::Ended: return end(state);
    case Phase::Leaving:
    case Phase::Unwinding: return;
    }
  }

  void pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    if (!top || !mayPop(id))
      return;
    made = &out;
    auto [call, resume] = frames[top];
    bool unwinds = states[id].phase == Phase::Unwinding;
    if (unwinds && !call.site)
      return;
    PositionKind kind = unwinds ? PositionKind::Unwind : PositionKind::Return;
    for (Reading &reading : readingsOf(question, call, kind, states[id].isBorn, budget)) {
      Step step{unwinds ? Step::Kind::Unwind : Step::Kind::Return, call.site, call};
      step.matched = std::move(reading.matched);
      step.isBirth = givesBirth(question, call, kind, step.matched);
      State next = unwinds ? states[resume].in(Phase::Jumping) : states[resume];
      next.isBorn = states[id].isBorn || step.isBirth;
      if (reading.offered)
        next = offering(next, step, reading.offered);
      emit(std::move(step), next, top);
    }
  }

private:
  using Flow = Behaviour::Flow;
  enum class Phase : uint8_t {
    Start,
    Running,
    /// A longjmp is looking for its setjmp in the stretch.
    Jumping,
    Leaving,
    Unwinding,
    Offering,
    Deciding,
    Intervening,
    Chosen,
    Ended
  };

  struct State {
    Phase phase = Phase::Start;
    StretchId stretch;
    /// An entry that has yet to be called.
    const Entry *entry = nullptr;
    bool isBorn = false;
    /// The process is stopping in a call, such as exit.
    bool isStopping = false;
    /// From Offering to Chosen: the call or return, and the permissions that are left to offer.
    LabelId tested;
    uint64_t offered = 0;

    State in(Phase next) const { return {next, stretch, entry, isBorn, isStopping}; }
    State at(StretchId next) const { return {Phase::Running, next, nullptr, isBorn, isStopping}; }
    friend bool operator==(const State &, const State &) = default;
    friend llvm::hash_code hash_value(const State &state) {
      return hashOf(state.phase, state.stretch, state.entry, state.isBorn, state.tested,
                    state.offered);
    }
  };

  void emit(Step step, const State &target, SymbolId symbol = {}) {
    MoveKind kind = !symbol                         ? MoveKind::Internal
                    : step.kind == Step::Kind::Call ? MoveKind::Push
                                                    : MoveKind::Pop;
    if (budget.spend())
      made->push_back({kind, states.intern(target), symbol, steps.intern(std::move(step))});
  }

  void start() {
    bool isBorn = question.watches.front()->rule().births.empty();
    for (const Entry &entry : question.entries)
      emit({.kind = Step::Kind::Start, .call = {{}, entry.function, Cause::Entry}},
           {Phase::Running, entry.kind == Entry::Kind::Main ? stretches.startup() : StretchId(),
            &entry, isBorn});
  }

  void run(const State &state) {
    if (state.entry)
      invoke({{}, state.entry->function, Cause::Entry},
             state.stretch ? state.at(stretches.shutdown()) : state.at({}).in(Phase::Ended));
    if (!state.stretch)
      return;
    const Stretch &stretch = stretches[state.stretch];
    for (const Invocation &call : stretch.calls)
      invoke(call, state);
    for (Site site : stretch.marks)
      emit({Step::Kind::Mark, site}, state);
    emit({}, state.in(Phase::Jumping));
    if (stretch.endings.has(Flow::Returns))
      emit({}, state.at({}).in(Phase::Leaving));
    if (state.stretch == stretches.shutdown())
      emit({}, state.at({}).in(Phase::Ended));
    for (Flow flow : {Flow::Exits, Flow::Aborts, Flow::EndsThread}) {
      State last = state.at(stretches.shutdown());
      last.isStopping |= flow != Flow::EndsThread;
      if (stretch.endings.has(flow))
        emit({}, flow == Flow::Aborts ? last.in(Phase::Ended) : last);
    }
  }

  /// A thread that ends reaches its cleanup handlers as a longjmp would.
  void jump(const State &state) {
    const Stretch &stretch = stretches[state.stretch];
    for (Site site : stretch.setJumps)
      emit({.kind = Step::Kind::Land, .site = site, .target = site.instruction},
           state.in(Phase::Running));
    if (stretch.hasFrame &&
        (stretch.endings.has(Flow::LongJump) || stretch.endings.has(Flow::EndsThread)))
      emit({}, state.at({}).in(Phase::Unwinding));
  }

  void end(const State &state) {
    emit({.kind = Step::Kind::End, .choice = state.isStopping ? Step::Stopped : Step::Finished},
         state);
    if (index.isLibrary() && !question.watches.front()->rule().births.empty())
      emit({.kind = Step::Kind::End, .choice = Step::Escaped}, state);
  }

  void invoke(const Invocation &call, const State &resume) {
    for (Reading &reading : readingsOf(question, call, PositionKind::Call, resume.isBorn, budget)) {
      Step tested{Step::Kind::Call, call.site, call};
      tested.matched = std::move(reading.matched);
      tested.matchedIfDenied = std::move(reading.matchedIfDenied);
      if (reading.offered)
        emit({}, offering(resume, tested, reading.offered));
      else
        push(resume, std::move(tested));
    }
  }

  void push(const State &resume, Step call, bool isChosen = false) {
    call.matchedIfDenied.clear();
    call.isBirth = givesBirth(question, call.call, PositionKind::Call, call.matched);
    State inside =
        isChosen ? resume.at({}).in(Phase::Leaving) : resume.at(stretches.inside(call.call));
    inside.isBorn |= call.isBirth;
    SymbolId symbol =
        frames.intern({call.call, states.intern(isChosen ? resume.in(Phase::Running) : resume)});
    emit(std::move(call), inside, symbol);
  }

  State offering(const State &from, const Step &tested, uint64_t offered) {
    State state = from.in(Phase::Offering);
    state.tested = steps.intern(tested);
    state.offered = offered;
    return state;
  }

  uint32_t nextPermission(const State &state) const {
    return *llvm::find_if(order, [&](uint32_t number) { return state.offered >> number & 1; });
  }

  State afterPermission(const State &state) {
    return offering(state, steps[state.tested],
                    state.offered & ~(uint64_t(1) << nextPermission(state)));
  }

  void offer(State state) {
    Step tested = steps[state.tested];
    if (!state.offered && tested.kind == Step::Kind::Return)
      return emit({}, state.in(Phase::Running));
    if (!state.offered)
      return push(state.in(Phase::Running), std::move(tested));
    tested.kind = Step::Kind::Offer;
    tested.permission = nextPermission(state);
    tested.isBirth = false;
    state.phase = Phase::Deciding;
    emit(std::move(tested), state);
  }

  void decide(State state) {
    const Invocation &call = steps[state.tested].call;
    Step step{Step::Kind::Decide, call.site, call};
    step.permission = nextPermission(state);
    const Permission &permission = *question.permissions[step.permission];
    if (permission.kind == Permission::Kind::Choose) {
      state.phase = Phase::Chosen;
      for (; step.choice < permission.results.size(); ++step.choice)
        emit(step, state);
      return;
    }
    emit(step, afterPermission(state));
    step.choice = 1;
    state.phase = Phase::Intervening;
    emit(step, state);
  }

  void intervene(const State &state) {
    const Step &tested = steps[state.tested];
    const Permission &permission = *question.permissions[nextPermission(state)];
    if (permission.kind != Permission::Kind::Deny)
      return invoke(
          {tested.site, findFunction(index.program(), permission.inserted), Cause::Inserted},
          afterPermission(state));
    Step denial{Step::Kind::Denied, tested.site, tested.call};
    denial.matched.append(tested.matchedIfDenied);
    denial.isBirth = givesBirth(question, tested.call, PositionKind::Denied, denial.matched);
    State next = state.in(Phase::Running);
    next.isBorn |= denial.isBirth;
    emit(std::move(denial), next);
  }

  const Question &question;
  const ProgramIndex &index;
  Budget &budget;
  Precision noData;
  Slice sliced;
  Stretches stretches;
  std::vector<uint32_t> order;
  Interner<StateId, State> states;
  Interner<LabelId, Step> steps;
  /// The call, and the state in which its caller goes on.
  Interner<SymbolId, std::pair<Invocation, StateId>> frames;
  /// Where `emit` puts the moves that are being asked for.
  llvm::SmallVectorImpl<Move> *made = nullptr;
};

} // namespace

std::unique_ptr<ProgramArena> makeCallGraphArena(const Question &question, Budget &budget) {
  return std::make_unique<CallGraphArena>(question, budget);
}

} // namespace caretaker::synthesis
