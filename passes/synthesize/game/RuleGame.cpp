#include "synthesize/game/RuleGame.h"

#include "automata/Determinize.h"
#include "synthesize/game/Obligations.h"

namespace caretaker::synthesis {

/// Makes the plays that are shown those in which Eve steps in only where it helps.
constexpr uint32_t interventionCost = 20;

RuleGame::RuleGame(Knowledge &knowledge, GameOptions chosen, Budget &budget)
    : known(knowledge), question(knowledge.question()), options(std::move(chosen)), budget(budget) {
  for (auto [watch, word] : llvm::enumerate(question.watches)) {
    monitors.push_back(word->monitor(budget));
    if (!word->depthBounds().empty())
      depthCounters.push_back({watch, Zones(word->depthBounds(), options.window)});
  }
  for (const Permission *permission : question.permissions)
    if (!permission->inserted.empty())
      insertionBits.try_emplace(findFunction(question.index->program(), permission->inserted),
                                1U << insertionBits.size() % 32);
  if (options.judgesInfinitePlays)
    watchLiveness();
}

RuleGame::~RuleGame() = default;

void RuleGame::watchLiveness() {
  std::vector<std::unique_ptr<BuchiVpa>> parts;
  size_t rules = 0;
  for (auto [watch, word] : llvm::enumerate(question.watches)) {
    bool isRule = watch < options.rules;
    if (word->isSafety() || (!isRule && rules == 0))
      continue;
    rules += isRule;
    livenessWatches.push_back(watch);
    parts.push_back(!isRule                     ? word->keepingWords(budget)
                    : options.excusesForgetting ? word->surelyBreakingWords(budget)
                                                : word->breakingWords(budget));
  }
  if (rules == 0)
    return;
  auto broken = std::make_unique<BrokenObligations>(std::move(parts), rules, budget);
  obligations = broken.get();
  liveness = complement(determinize(std::move(broken), budget));
}

StateId RuleGame::initial() {
  Tuple start(livenessAt() + 1);
  for (auto [watch, monitor] : llvm::enumerate(monitors))
    start[watch] = monitor->initial().index();
  start[objectAt()] = question.watches.front()->rule().births.empty();
  start[livenessAt()] = liveness ? liveness->initial().index() : 0;
  return states.intern({Stage::Playing, known.initial(), tuples.intern(std::move(start))});
}

bool RuleGame::isBrokenByEnd(size_t watch, StateId state, LetterId end) {
  llvm::SmallDenseSet<StateId> seen;
  while (!monitors[watch]->isViolated(state) && seen.insert(state).second && budget.spend())
    state = monitors[watch]->read(state, end, SymbolId()).target;
  return monitors[watch]->isViolated(state);
}

/// `next` is `from` with the zones that hold after the event.
RuleGame::Effect RuleGame::apply(const Tuple &from, Tuple next, LabelId event, TupleId top) {
  const Step &step = known.step(event);
  bool isCall = step.kind == Step::Kind::Call;
  bool isEnd = step.kind == Step::Kind::End;
  Tuple pushed(from.size(), SymbolId().index());
  Signal signal{event};
  llvm::SmallVector<uint32_t> depths(monitors.size());
  for (auto [index, counter] : llvm::enumerate(depthCounters)) {
    pushed[zoneAt(index)] = from[zoneAt(index)];
    signal.zones.push_back((isCall ? next : from)[zoneAt(index)]);
    depths[counter.watch] =
        std::min<uint64_t>(counter.zones.leastDepths()[next[zoneAt(index)]], UINT32_MAX);
  }
  next[objectAt()] |= step.isBirth && step.kind != Step::Kind::Offer;
  pushed[insertionsAt()] = from[insertionsAt()];
  if (top)
    next[insertionsAt()] = tuples[top][insertionsAt()];
  else if (isCall && !step.site)
    next[insertionsAt()] |= insertionBits.lookup(step.call.callee);

  Effect effect;
  effect.signal = signals.intern(std::move(signal));
  auto advance = [&](DeterministicVpa &automaton, size_t at, LetterId letter) {
    Successor successor =
        automaton.read(StateId(from[at]), letter, top ? SymbolId(tuples[top][at]) : SymbolId());
    next[at] = successor.target.index();
    pushed[at] = successor.pushed.index();
  };
  llvm::SmallVector<LetterId> letters(monitors.size());
  bool isExcused = false;
  for (size_t watch = monitors.size(); watch-- > 0;) {
    if (step.kind == Step::Kind::Start && question.watches[watch]->rule().isForHandlers &&
        !llvm::is_contained(question.index->pointers().signalHandlers(), step.call.callee))
      next[watch] = StateId().index();
    // No hook runs at Start, so a rule that nothing can keep is broken by the next event.
    if (!StateId(next[watch]) || step.kind == Step::Kind::Start)
      continue;
    if (isEnd || step.position())
      letters[watch] = letterOf(question, watch, step, depths[watch]);
    if (letters[watch])
      advance(*monitors[watch], watch, letters[watch]);
    StateId state(next[watch]);
    if (!(isEnd && letters[watch] ? isBrokenByEnd(watch, state, letters[watch])
                                  : monitors[watch]->isViolated(state)))
      continue;
    if (watch >= options.rules) {
      isExcused = true;
    } else if (next[objectAt()]) {
      effect.stage = Stage::Lost;
      effect.rule = watch;
    }
  }
  if (isExcused || (isEnd && effect.stage != Stage::Lost))
    effect.stage = Stage::Won;
  if (effect.stage != Stage::Playing)
    return effect;

  if (liveness) {
    llvm::SmallVector<LetterId> parts;
    for (size_t watch : livenessWatches)
      parts.push_back(letters[watch]);
    LetterKind kind = isCall ? LetterKind::Call : top ? LetterKind::Return : LetterKind::Internal;
    advance(*liveness, livenessAt(), obligations->letterFor(kind, parts));
  }
  effect.next = tuples.intern(std::move(next));
  if (isCall)
    effect.pushed = tuples.intern(std::move(pushed));
  return effect;
}

const RuleGame::Effects &RuleGame::effectsOf(TupleId from, LabelId event, TupleId top) {
  auto [at, isNew] = effects.try_emplace({from, event, top});
  if (!isNew)
    return at->second;
  const Step &step = known.step(event);
  std::vector<Tuple> nexts{tuples[from]};
  for (auto [index, counter] : llvm::enumerate(depthCounters)) {
    size_t zone = zoneAt(index);
    bool isCounted = step.kind == Step::Kind::Call && letterOf(question, counter.watch, step, 1);
    for (size_t one = 0, count = nexts.size(); one < count; ++one) {
      if (top)
        nexts[one][zone] = tuples[top][zone];
      if (!isCounted || !counter.zones.mayRise(nexts[one][zone]))
        continue;
      if (counter.zones.mayStay(nexts[one][zone]))
        nexts.push_back(Tuple(nexts[one]));
      ++nexts[one][zone];
    }
  }
  budget.spend(nexts.size());
  for (Tuple &next : nexts)
    at->second.push_back(apply(tuples[from], std::move(next), event, top));
  return at->second;
}

void RuleGame::follow(const State &from, const Move &move, TupleId top,
                      llvm::SmallVectorImpl<Move> &out) {
  for (const Effect &effect : effectsOf(from.tuple, move.label, top)) {
    State target{effect.stage};
    if (effect.stage == Stage::Lost)
      target = {Stage::Lost, StateId(), TupleId(), move.label, effect.rule};
    else if (known.step(move.label).kind == Step::Kind::Offer && effect.stage == Stage::Playing)
      target = {Stage::Wishing, move.target, effect.next, move.label};
    else if (effect.stage == Stage::Playing)
      target = {Stage::Playing, move.target, effect.next};
    SymbolId symbol;
    if (move.kind == MoveKind::Push)
      symbol = symbols.intern({move.symbol, effect.pushed});
    out.push_back({move.kind, states.intern(target), symbol, effect.signal});
  }
}

/// A function is not inserted into its own inserted call: Eve could keep any safety rule that way,
/// until the stack overflows.
uint32_t RuleGame::optionCount(const State &offered) const {
  const Permission &permission = *question.permissions[known.step(offered.event).permission];
  if (permission.kind == Permission::Kind::Choose)
    return permission.results.size();
  uint32_t running = tuples[offered.tuple][insertionsAt()];
  if (running == 0 || permission.inserted.empty())
    return 2;
  FunctionId inserted = findFunction(question.index->program(), permission.inserted);
  return running & insertionBits.lookup(inserted) ? 1 : 2;
}

void RuleGame::moves(StateId id, llvm::SmallVectorImpl<Move> &out) {
  const State &state = states[id];
  if (state.stage == Stage::Lost || state.stage == Stage::Won)
    return;
  if (state.stage == Stage::Wishing) {
    uint32_t wishes = options.eveDecides ? optionCount(state) : 1;
    for (uint32_t wish = 0; wish < wishes; ++wish)
      out.push_back(
          {MoveKind::Internal,
           states.intern({Stage::Deciding, state.knowledge, state.tuple, state.event, wish}),
           SymbolId(), signals.intern({LabelId(), {}, wish}), wish == 0 ? 1 : interventionCost});
    return;
  }
  llvm::SmallVector<Move> events;
  known.moves(state.knowledge, events);
  for (const Move &move : events) {
    uint32_t option = known.step(move.label).choice;
    if (state.stage == Stage::Playing || option == state.detail ||
        (option > state.detail && options.mayBeImposed(known.step(state.event), option)))
      follow(state, move, TupleId(), out);
  }
}

bool RuleGame::mayPop(StateId state) {
  return states[state].stage == Stage::Playing && known.mayPop(states[state].knowledge);
}

void RuleGame::pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  const State &state = states[id];
  if (!top || state.stage != Stage::Playing)
    return;
  llvm::SmallVector<Move> events;
  known.pops(state.knowledge, symbols[top].first, events);
  size_t first = out.size();
  for (const Move &move : events)
    follow(state, move, symbols[top].second, out);
  for (Move &move : llvm::drop_begin(out, first))
    move.symbol = top;
}

Player RuleGame::owner(StateId state) {
  Stage stage = states[state].stage;
  return stage == Stage::Wishing || stage == Stage::Lost ? Player::Eve : Player::Adam;
}

Priority RuleGame::priority(StateId id) {
  const State &state = states[id];
  if (state.stage == Stage::Lost)
    return 1;
  // A rule asks nothing for an object that is never made.
  if (!liveness || state.stage == Stage::Won || !tuples[state.tuple][objectAt()])
    return 0;
  return liveness->priority(StateId(tuples[state.tuple][livenessAt()]));
}

std::optional<size_t> RuleGame::brokenRule(StateId state) const {
  return states[state].stage == Stage::Lost ? std::optional<size_t>(states[state].detail)
                                            : std::nullopt;
}

} // namespace caretaker::synthesis
