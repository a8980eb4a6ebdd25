#include "verify/Product.h"

#include "abstract/Slice.h"

namespace caretaker {

/// In place of a state: the assumption's word has had its last letter, or the loop its last turn.
constexpr uint32_t silent = UINT32_MAX;

/// One move of the arena on its way through the readers.
struct Product::Reading {
  StateId place;
  Move move;
  const Step &step;
  SymbolId top;
  llvm::SmallVectorImpl<Move> &out;
};

llvm::BitVector safeStatesOf(const Question &question) {
  const ProgramIndex &index = *question.index;
  const RuleWord &word = *question.watches.front();
  llvm::DenseSet<const Pattern *> possible;
  for (FunctionId function : index.reachable())
    if (ClassId subject = word.classOfFunction(function.index()))
      for (PositionKind kind : {PositionKind::Call, PositionKind::Return, PositionKind::Unwind})
        for (const Pattern *test : word.tests(subject, kind))
          if (!llvm::is_contained(word.rule().births, test) &&
              llvm::any_of(index.invocations(function), [&](const Invocation &call) {
                return question.instance.mayMatch(index, call, *test);
              }))
            possible.insert(test);
  return word.safeStates([&](const Pattern *test) { return possible.contains(test); });
}

Product::Product(ProgramArena &arena, std::vector<Reader> given, bool followsOrigin, Budget &budget)
    : arena(arena), question(arena.slice().question()), readers(std::move(given)),
      followsOrigin(followsOrigin), budget(budget) {
  hasAutomata = llvm::any_of(readers, [](const Reader &reader) { return reader.automaton; });
  if (llvm::all_of(readers, [&](const Reader &reader) {
        return reader.monitor && question.watches[reader.watch]->depthBounds().empty();
      }))
    unreadCall = pushedReadings.intern(Readings(readers.size(), {SymbolId().index(), 0}));
  states.intern(arena.initial(), keep({}));
}

Product::ModeId Product::keep(Mode mode) {
  ModeId id = modes.intern(std::move(mode));
  if (id.index() < standings.size())
    return id;
  Standing &standing = standings.emplace_back();
  for (auto [reader, held] : llvm::zip(readers, modes[id].readings)) {
    standing.isSafe |= reader.safeStates && reader.safeStates->test(held.first);
    standing.isFinal |= reader.finalStates && reader.finalStates->test(held.first);
    if (reader.monitor && reader.monitor->isViolated(StateId(held.first)))
      (reader.isAssumption ? standing.breaksAssumption : standing.isBroken) = true;
  }
  return id;
}

std::optional<Site> Product::violation(StateId state) const {
  return modeOf(state).isViolated ? std::optional(modeOf(state).origin) : std::nullopt;
}

void Product::start(Mode mode, llvm::SmallVectorImpl<Move> &out) {
  if (mode.readings.size() == readers.size()) {
    llvm::SmallVector<Move> first;
    arena.moves(arena.initial(), first);
    for (const Move &move : first)
      follow(arena.initial(), keep(mode), move, {}, out);
    return;
  }
  const Reader &reader = readers[mode.readings.size()];
  mode.readings.emplace_back();
  if (reader.finiteLoop)
    return start(mode, out);
  for (StateId initial : reader.monitor ? llvm::SmallVector<StateId>{reader.monitor->initial()}
                                        : reader.automaton->initialStates()) {
    mode.readings.back().first = initial.index();
    start(mode, out);
  }
  if (reader.automaton && reader.isAssumption) {
    mode.readings.back().first = silent;
    start(mode, out);
  }
}

void Product::moves(StateId id, llvm::SmallVectorImpl<Move> &out) {
  if (id == initial())
    return start({}, out);
  auto [place, mode] = states[id];
  llvm::SmallVector<Move, 8> steps;
  if (!modes[mode].isViolated)
    arena.moves(place, steps);
  for (const Move &move : steps)
    follow(place, mode, move, {}, out);
}

bool Product::mayPop(StateId id) {
  return !modeOf(id).isViolated && arena.mayPop(states[id].first);
}

void Product::pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  if (!top || !mayPop(id))
    return;
  auto [place, mode] = states[id];
  llvm::SmallVector<Move, 4> steps;
  arena.pops(place, symbols[top].first, steps);
  for (const Move &move : steps)
    follow(place, mode, move, top, out);
}

bool Product::isUnread(const Step &step) const {
  return unreadCall && step.kind != Step::Kind::End && !step.objectSlots &&
         (!step.position() || llvm::none_of(readers, [&](const Reader &reader) {
           return subjectOf(question, reader.watch, step);
         }));
}

void Product::follow(StateId place, ModeId mode, Move move, SymbolId top,
                     llvm::SmallVectorImpl<Move> &out) {
  Reading reading{place, move, arena.step(move.label), top, out};
  if (isUnread(reading.step))
    return finish(reading, mode, unreadCall);
  Mode target = modes[mode];
  if (target.turn == readers.size())
    target.turn = 0;
  if (followsOrigin && reading.step.objectSlots)
    target.origin = reading.step.site;
  read(reading, 0, std::move(target), {});
}

void Product::read(Reading &reading, size_t number, Mode mode, Readings pushed) {
  if (number == readers.size()) {
    if (!hasAutomata || !arena.hasObject(reading.move.target))
      mode.turn = 0;
    return finish(reading, keep(std::move(mode)), pushedReadings.intern(std::move(pushed)));
  }

  const Reader &reader = readers[number];
  if (reader.finiteLoop)
    return readLoop(reading, number, std::move(mode), std::move(pushed));
  auto [from, depth] = mode.readings[number];
  const RuleWord &word = *question.watches[reader.watch];
  uint32_t newDepth = depth;
  SymbolId popped;
  if (reading.move.kind == MoveKind::Pop) {
    const Readings &top = pushedReadings[symbols[reading.top].second];
    popped = SymbolId(top[number].first);
    newDepth = top[number].second;
  } else if (reading.move.kind == MoveKind::Push && !word.depthBounds().empty() &&
             subjectOf(question, reader.watch, reading.step)) {
    newDepth = std::min(depth, word.depthBounds().back()) + 1;
  }
  LetterId letter = letterOf(question, reader.watch, reading.step, newDepth);

  auto goOn = [&, depth = depth](uint32_t target, SymbolId symbol, bool isSatisfied) {
    Mode next = mode;
    next.readings[number] = {target, newDepth};
    next.turn += isSatisfied && next.turn == number;
    Readings longer = pushed;
    if (reading.move.kind == MoveKind::Push)
      longer.emplace_back(symbol.index(), depth);
    read(reading, number + 1, std::move(next), std::move(longer));
  };
  if (!letter)
    return goOn(from, {}, reader.monitor || from == silent);
  if (reader.monitor) {
    Successor next = reader.monitor->read(StateId(from), letter, popped);
    return goOn(next.target.index(), next.pushed, true);
  }
  if (from == silent)
    return;
  llvm::SmallVector<Successor, 4> successors;
  reader.automaton->read(StateId(from), letter, popped, successors);
  for (Successor next : successors)
    goOn(next.target.index(), next.pushed, reader.automaton->isAccepting(next.target));
  if (reader.isAssumption)
    goOn(silent, {}, true);
}

void Product::readLoop(Reading &reading, size_t number, Mode mode, Readings pushed) {
  Site test = readers[number].finiteLoop;
  const Step &step = reading.step;
  const FlowGraph &flow = question.index->flow(test.function);
  BlockId head = flow.blockOf[test.instruction];
  bool isHere = step.kind == Step::Kind::Branch && step.site.function == test.function;
  bool arrives = isHere && step.target == flow.blocks[head].first;
  bool turns = arrives && flow.isRetreating(flow.blockOf[step.site.instruction], head);
  bool isSilent = mode.readings[number].first == silent;
  if (reading.move.kind == MoveKind::Push)
    pushed.emplace_back();
  if (turns && isSilent)
    return;
  if (Mode last = mode; !isSilent && (turns || step.kind == Step::Kind::Start)) {
    last.readings[number].first = silent;
    read(reading, number + 1, std::move(last), pushed);
  }
  mode.turn += mode.turn == number && (isSilent || (arrives && !turns));
  read(reading, number + 1, std::move(mode), std::move(pushed));
}

void Product::finish(Reading &reading, ModeId mode, ReadingsId pushed) {
  Move move = reading.move;
  Standing standing = standings[mode];
  if (standing.breaksAssumption || (standing.isSafe && arena.hasObject(move.target)) ||
      !budget.spend())
    return;
  if (question.confinement && move.kind == MoveKind::Pop &&
      reading.step.call.cause == Cause::Entry) {
    if (standing.isFinal || !arena.hasObject(move.target))
      return;
    standing.isBroken = true;
  }
  if (standing.isBroken && arena.hasObject(move.target)) {
    bool isEnd = reading.step.kind == Step::Kind::End;
    mode = keep({.origin = isEnd ? modes[mode].origin : reading.step.site, .isViolated = true});
    // It stays in this frame, where the search meets it once, whoever called.
    move.target = reading.place;
    move.kind = move.kind == MoveKind::Pop ? MoveKind::Pop : MoveKind::Internal;
  }
  move.target = states.intern(move.target, mode);
  move.symbol = move.kind == MoveKind::Push ? symbols.intern(move.symbol, pushed) : reading.top;
  reading.out.push_back(move);
}

} // namespace caretaker
