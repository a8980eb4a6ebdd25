#include "abstract/arena/ProgramMachine.h"

namespace caretaker {

/// At level 0: the states that one place may have before later ones forget some of their data.
/// Paths that differ in what they have read would otherwise multiply all through a large program.
constexpr uint32_t largeCrowdLimit = 12;
constexpr uint32_t smallCrowdLimit = 500;

ProgramMachine::ProgramMachine(Question asked, Precision given, Budget &budget, Solver *solver)
    : question(std::move(asked)), precision(std::move(given)), index(*question.index),
      pointers(index.pointers()), budget(budget), solver(solver), sliced(question, precision),
      terms(index.program().pointerWidth), memory(terms, index.program(), pointers),
      widening(terms) {
  offerOrder = offerOrderOf(question);
  unsigned level = 0;
  for (auto [function, own] : precision.levels)
    level = std::max(level, own);
  crowdLimit = (isLarge ? largeCrowdLimit : smallCrowdLimit) << 2 * level;
  states.intern(controls.intern({}), dataSets.intern({}));
}

Player ProgramMachine::owner(StateId state) {
  return controls[states[state].first].phase == Phase::Deciding ? Player::Eve : Player::Adam;
}

bool ProgramMachine::hasObject(StateId state) const {
  return !question.startsWithoutObject() ||
         dataSets[states[state].second].threaded.following != Following::Unborn;
}

bool ProgramMachine::mayPop(StateId state) {
  Phase phase = controls[states[state].first].phase;
  return phase == Phase::Leaving || phase == Phase::Unwinding;
}

void ProgramMachine::moves(StateId state, llvm::SmallVectorImpl<Move> &out) {
  movesOf.resize(states.size());
  if (!movesOf[state]) {
    auto [control, data] = states[state];
    expand(controls[control], dataSets[data]);
    movesOf[state] = answerEnds.add(madeMoves.size());
  }
  appendAnswer(movesOf[state], out);
}

void ProgramMachine::appendAnswer(AnswerId answer, llvm::SmallVectorImpl<Move> &out) const {
  uint32_t first = answer.index() ? answerEnds[AnswerId(answer.index() - 1)] : 0;
  out.append(madeMoves.begin() + first, madeMoves.begin() + answerEnds[answer]);
}

void ProgramMachine::expand(Control control, const Data &data) {
  Site site = control.call.site;
  switch (control.phase) {
  case Phase::Start: return start();
  case Phase::Startup: return startUp(control, data);
  case Phase::At:
    if (index.instruction(site).opcode == Opcode::Call)
      return callAt(site, data);
    if (index.instruction(site).opcode == Opcode::Return)
      return leave(site, data);
    return branch(site, data);
  case Phase::Offering: return offer(control, data);
  case Phase::Deciding: return decide(control, data);
  case Phase::Intervening: return intervene(control, data);
  case Phase::Calling: {
    Step tested = steps[control.tested];
    tested.matchedIfDenied.clear();
    return proceed(control.call, after(site), {tested, data}, control.counter);
  }
  case Phase::Inside: return stayInside(control, data);
  case Phase::Outside: return stayOutside(control, data);
  case Phase::Jumping: return jump(site, data);
  case Phase::Exiting: return exit(control, data);
  case Phase::Ended: return end(data);
  case Phase::Next:
  case Phase::Leaving:
  case Phase::Unwinding: return;
  }
}

void ProgramMachine::pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  if (!top || !mayPop(state))
    return;
  AnswerId &answer = popsOf.slot(top, state.index());
  if (!answer) {
    pop(controls[states[state].first].phase == Phase::Unwinding, dataSets[states[state].second],
        top);
    answer = answerEnds.add(madeMoves.size());
  }
  appendAnswer(answer, out);
}

ProgramMachine::DataId ProgramMachine::keep(Data &&data, FunctionId function) {
  if (isLarge && data.threaded.following != Following::ByOrigin)
    data.dropEmptyCells(terms);
  data.canonicalize(terms, levelOf(function));
  // A step is about a hundred bytes, and so are four of these.
  budget.spend((data.registers.size() + data.cells.size() + data.facts.list.size()) / 4);
  return dataSets.intern(std::move(data));
}

/// The cheapest run should be short to read and likely to be feasible.
static uint32_t costOf(const ProgramIndex &index, const Step &step) {
  switch (step.kind) {
  case Step::Kind::Call: // A function that never returns handles errors.
    return index.endings(step.call.callee).has(Behaviour::Flow::Returns) ? 4 : 64;
  case Step::Kind::Land:
  case Step::Kind::Overshoot: return 8;
  case Step::Kind::Divert: return 32;
  default: return 1;
  }
}

void ProgramMachine::emit(Draft &&draft, Control target, SymbolId symbol) {
  if (!budget.spend())
    return;
  if (target.phase == Phase::Next) {
    if (!runToStop(draft.data, target.call.site) ||
        (draft.data.threaded.following == Following::Unborn && !births.mayFollow(target.call.site)))
      return;
    target.phase = Phase::At;
  }
  Step::Kind kind = draft.step.kind;
  FunctionId function = target.call.site ? target.call.site.function : draft.step.site.function;
  ControlId control = controls.intern(target);
  crowds.resize(controls.size());
  if (crowds[control] > crowdLimit && target.call.site)
    draft.data.blur(terms, crowds[control] > 6 * crowdLimit ? 2 : crowds[control] > 2 * crowdLimit);
  bool isGuided = precision.guide.contains({draft.step.site, draft.step.target});
  size_t stateCount = states.size();
  bool isPush =
      kind == Step::Kind::Call || (kind == Step::Kind::Silent && target.phase == Phase::Outside);
  Move move{.kind = !symbol  ? MoveKind::Internal
                    : isPush ? MoveKind::Push
                             : MoveKind::Pop,
            .target = states.intern(control, keep(std::move(draft.data), function)),
            .symbol = symbol,
            .cost = (isGuided ? 0 : costOf(index, draft.step)) + draft.penalty};
  crowds[control] += states.size() - stateCount;
  move.label = steps.intern(std::move(draft.step));
  madeMoves.push_back(move);
}

} // namespace caretaker
