#include "chains/BadLimits.h"

namespace caretaker {

BadLimits::BadLimits(PushdownSystem &system, Reading reading, const Chain &chain)
    : system(system), reading(std::move(reading)), words(arenaOfAllWords(chain, Player::Adam)),
      product(makeChainArena(words, ChainInput::Letters, chain)), oddPriorities{noPriority} {
  assert(!chain.back().automaton().isStair);
  for (const Automaton::State &state : chain.back().automaton().states)
    if (!state.isFinal())
      oddPriorities.push_back(state.priority);
  llvm::sort(oddPriorities);
  oddPriorities.erase(llvm::unique(oddPriorities), oddPriorities.end());
}

StateId BadLimits::initial() { return states.intern({system.initial(), product->initial()}); }

std::optional<NestedMove> BadLimits::chainMove(const State &state) {
  if (!state.chain || product->owner(state.chain) == Player::Adam)
    return std::nullopt;
  return product->moves(state.chain).front();
}

void BadLimits::add(Move move, State target, bool hasLetter, bool isFair,
                    llvm::SmallVectorImpl<Move> &out) {
  Priority priority = target.chain ? product->priority(target.chain) : noPriority;
  if (priority < target.least)
    return;
  bool isSeen[] = {hasLetter && target.least != 0, priority == target.least, isFair,
                   target.doomedLevel == 0};
  size_t awaits = target.awaits == Done ? ALetter : target.awaits;
  while (awaits < Done && isSeen[awaits])
    ++awaits;
  target.awaits = static_cast<Awaited>(awaits);
  move.target = states.intern(target);
  out.push_back(move);
}

void BadLimits::addChainMoves(const State &state, const NestedMove &move,
                              llvm::SmallVectorImpl<Move> &out) {
  State target = state;
  target.chain = move.target;
  bool pushes = move.kind == MoveKind::Push;
  if (!pushes || (move.level > 1 && state.doomedLevel < move.level))
    add({.cost = 0}, target, false, false, out);
  if (!pushes)
    return;
  if (move.level > 1) {
    target.chain = product->freezeBelow(move.level, move.target);
    target.doomedLevel = move.level;
  }
  add({MoveKind::Push, {}, frames.intern({move.level, move.saved, state.doomedLevel, {}}), {}, 0},
      target, false, false, out);
}

void BadLimits::addSystemMoves(const State &state, Move move, llvm::SmallVectorImpl<Move> &out) {
  State target = state;
  target.system = move.target;
  bool isFair = reading.isFair(move);
  if (move.kind == MoveKind::Internal)
    return add(move, target, false, isFair, out);

  if (state.doomedLevel < systemLevel()) {
    State stays = target;
    LetterId letter = reading.letterOf(move);
    if (letter)
      stays.chain = product->moves(state.chain)[letter.index()].target;
    Move forgotten{MoveKind::Internal, {}, {}, move.label, move.cost};
    add(forgotten, stays, static_cast<bool>(letter), isFair, out);
    if (letter && state.least == 0)
      for (Priority least : oddPriorities) {
        stays.least = least;
        add(forgotten, stays, true, isFair, out);
      }
  }
  // The frame keeps the chain's state, so that the callee is explored once for all of them.
  move.symbol = frames.intern({systemLevel(), move.symbol, state.doomedLevel, state.chain});
  target.chain = {};
  target.doomedLevel = systemLevel();
  add(move, target, false, isFair, out);
}

void BadLimits::moves(StateId id, llvm::SmallVectorImpl<Move> &out) {
  const State &state = states[id];
  if (std::optional<NestedMove> move = chainMove(state)) {
    if (move->kind != MoveKind::Pop)
      addChainMoves(state, *move, out);
    return;
  }
  llvm::SmallVector<Move> offered;
  system.moves(state.system, offered);
  for (const Move &move : offered)
    addSystemMoves(state, move, out);
}

bool BadLimits::mayPop(StateId id) {
  const State &state = states[id];
  if (std::optional<NestedMove> move = chainMove(state))
    return move->kind == MoveKind::Pop && (move->level == 1 || move->level == state.doomedLevel);
  return state.doomedLevel == systemLevel() && system.mayPop(state.system);
}

void BadLimits::pops(StateId id, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  if (!top || !mayPop(id))
    return;
  State target = states[id];
  auto [level, saved, doomedBefore, chainBefore] = frames[top];
  std::optional<NestedMove> move = chainMove(target);
  if (level != (move ? move->level : systemLevel()))
    return;
  target.doomedLevel = doomedBefore;
  if (move) {
    target.chain = product->resume(level, saved, move->exit);
    return add({MoveKind::Pop, {}, top, {}, 0}, target, false, false, out);
  }
  target.chain = chainBefore;
  llvm::SmallVector<Move> offered;
  system.pops(target.system, saved, offered);
  for (Move pop : offered) {
    target.system = pop.target;
    bool isFair = reading.isFair(pop);
    pop.symbol = top;
    add(pop, target, false, isFair, out);
  }
}

llvm::Expected<std::optional<Lasso>> findBadLimit(PushdownSystem &system,
                                                  BadLimits::Reading reading, const Chain &chain,
                                                  Budget &budget) {
  BadLimits runs(system, std::move(reading), chain);
  CARETAKER_TAKE(std::optional<Lasso> lasso,
                 findLasso(runs, [&](const Move &move) { return runs.isAccepting(move); }, budget));
  if (lasso)
    for (Run *run : {&lasso->stem, &lasso->loop})
      llvm::erase_if(*run, [](const Move &move) { return !move.label; });
  return lasso;
}

} // namespace caretaker
