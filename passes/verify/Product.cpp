#include "verify/Product.h"

#include "abstract/Slice.h"

namespace caretaker {

/// In place of a state: the assumption's word has had its last letter, or the loop its last turn.
constexpr uint32_t silent = UINT32_MAX;

/// One move of the arena on its way through the readers.
struct Product::Reading {
  const State &source;
  Move move;
  const Step &step;
  SymbolId top;
  llvm::SmallVectorImpl<Move> &out;
};

Product::Product(ProgramArena &arena, std::vector<Reader> readers, bool followsOrigin,
                 Budget &budget)
    : arena(arena), question(arena.slice().question()), readers(std::move(readers)),
      followsOrigin(followsOrigin), budget(budget) {
  states.intern({});
}

std::optional<Site> Product::violation(StateId state) const {
  return states[state].isViolated ? std::optional(states[state].origin) : std::nullopt;
}

void Product::start(State state, llvm::SmallVectorImpl<Move> &out) {
  if (state.readings.size() == readers.size()) {
    state.place = arena.initial();
    llvm::SmallVector<Move> first;
    arena.moves(state.place, first);
    for (const Move &move : first)
      follow(state, move, {}, out);
    return;
  }
  const Reader &reader = readers[state.readings.size()];
  state.readings.emplace_back();
  if (reader.finiteLoop)
    return start(state, out);
  for (StateId initial : reader.monitor ? llvm::SmallVector<StateId>{reader.monitor->initial()}
                                        : reader.automaton->initialStates()) {
    state.readings.back().first = initial.index();
    start(state, out);
  }
  if (reader.automaton && reader.isAssumption) {
    state.readings.back().first = silent;
    start(state, out);
  }
}

void Product::moves(StateId id, llvm::SmallVectorImpl<Move> &out) {
  const State &state = states[id];
  if (!state.place)
    return start(state, out);
  llvm::SmallVector<Move, 8> steps;
  if (!state.isViolated)
    arena.moves(state.place, steps);
  for (const Move &move : steps)
    follow(state, move, {}, out);
}

bool Product::mayPop(StateId id) {
  const State &state = states[id];
  return state.place && !state.isViolated && arena.mayPop(state.place);
}

void Product::pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  if (!top || !mayPop(id))
    return;
  const State &state = states[id];
  llvm::SmallVector<Move, 4> steps;
  arena.pops(state.place, symbols[top].frame, steps);
  for (const Move &move : steps)
    follow(state, move, top, out);
}

void Product::follow(const State &state, Move move, SymbolId top,
                     llvm::SmallVectorImpl<Move> &out) {
  Reading reading{state, move, arena.step(move.label), top, out};
  State target = state;
  target.place = move.target;
  if (target.turn == readers.size())
    target.turn = 0;
  if (followsOrigin && reading.step.objectSlots)
    target.origin = reading.step.site;
  read(reading, 0, std::move(target), {move.symbol});
}

void Product::read(Reading &reading, size_t number, State state, Symbol symbol) {
  if (number == readers.size())
    return finish(reading, std::move(state), std::move(symbol));

  const Reader &reader = readers[number];
  if (reader.finiteLoop)
    return readLoop(reading, number, std::move(state), std::move(symbol));
  auto [from, depth] = state.readings[number];
  const RuleWord &word = *question.watches[reader.watch];
  uint32_t newDepth = depth;
  SymbolId popped;
  if (reading.move.kind == MoveKind::Pop) {
    popped = SymbolId(symbols[reading.top].readings[number].first);
    newDepth = symbols[reading.top].readings[number].second;
  } else if (reading.move.kind == MoveKind::Push && !word.depthBounds().empty() &&
             subjectOf(question, reader.watch, reading.step)) {
    newDepth = std::min(depth, word.depthBounds().back()) + 1;
  }
  LetterId letter = letterOf(question, reader.watch, reading.step, newDepth);

  auto goOn = [&, depth = depth](uint32_t target, SymbolId pushed, bool isSatisfied) {
    State next = state;
    next.readings[number] = {target, newDepth};
    next.turn += isSatisfied && next.turn == number;
    Symbol longer = symbol;
    if (reading.move.kind == MoveKind::Push)
      longer.readings.emplace_back(pushed.index(), depth);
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

void Product::readLoop(Reading &reading, size_t number, State state, Symbol symbol) {
  Site test = readers[number].finiteLoop;
  const Step &step = reading.step;
  const FlowGraph &flow = question.index->flow(test.function);
  BlockId head = flow.blockOf[test.instruction];
  bool isHere = step.kind == Step::Kind::Branch && step.site.function == test.function;
  bool arrives = isHere && step.target == flow.blocks[head].first;
  bool turns = arrives && flow.isRetreating(flow.blockOf[step.site.instruction], head);
  bool isSilent = state.readings[number].first == silent;
  if (reading.move.kind == MoveKind::Push)
    symbol.readings.emplace_back();
  if (turns && isSilent)
    return;
  if (State last = state; !isSilent && (turns || step.kind == Step::Kind::Start)) {
    last.readings[number].first = silent;
    read(reading, number + 1, std::move(last), symbol);
  }
  state.turn += state.turn == number && (isSilent || (arrives && !turns));
  read(reading, number + 1, std::move(state), std::move(symbol));
}

void Product::finish(Reading &reading, State state, Symbol symbol) {
  bool isBroken = false;
  bool hasAutomata = false;
  bool hasObject = arena.hasObject(reading.move.target);
  for (auto [reader, held] : llvm::zip(readers, state.readings)) {
    hasAutomata |= reader.automaton != nullptr;
    if (hasObject && reader.safeStates && reader.safeStates->test(held.first))
      return;
    if (reader.monitor && reader.monitor->isViolated(StateId(held.first))) {
      if (reader.isAssumption)
        return;
      isBroken = true;
    }
  }
  if (!budget.spend())
    return;
  Move move = reading.move;
  if (!hasAutomata || !hasObject)
    state.turn = 0;
  if (isBroken && hasObject) {
    state = {.place = reading.source.place,
             .origin = reading.step.kind == Step::Kind::End ? state.origin : reading.step.site,
             .isViolated = true};
    // It stays in this frame, where the search meets it once, whoever called.
    move.kind = move.kind == MoveKind::Pop ? MoveKind::Pop : MoveKind::Internal;
  }
  move.target = states.intern(std::move(state));
  move.symbol = move.kind == MoveKind::Push ? symbols.intern(std::move(symbol)) : reading.top;
  reading.out.push_back(move);
}

} // namespace caretaker
