#include "synthesize/game/Plays.h"

namespace caretaker::synthesis {

StateId Plays::initial() {
  return states.intern({arena.initial(), strategy ? strategy->initial() : MemoryId(0)});
}

void Plays::keepAllowed(StateId state, SymbolId top, llvm::ArrayRef<Move> all,
                        llvm::SmallVectorImpl<Move> &out) {
  auto [from, memory] = states[state];
  bool takesOne = strategy && arena.owner(from) == strategy->player();
  size_t first = out.size();
  for (Move move : all) {
    Strategy::Step step{memory, MemoryId()};
    if (strategy)
      step = strategy->follow(from, memory, move, top ? symbols[top].second : MemoryId());
    if (!step)
      continue;
    move.target = states.intern({move.target, step.memory});
    move.symbol = move.kind == MoveKind::Push ? symbols.intern({move.symbol, step.saved}) : top;
    out.push_back(move);
    if (takesOne)
      break;
  }
  if (listener)
    listener(state, top, llvm::ArrayRef(out).drop_front(first));
}

void Plays::moves(StateId state, llvm::SmallVectorImpl<Move> &out) {
  llvm::SmallVector<Move> all;
  arena.moves(arenaState(state), all);
  keepAllowed(state, SymbolId(), all, out);
}

void Plays::pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  if (!top)
    return;
  llvm::SmallVector<Move> all;
  arena.pops(arenaState(state), symbols[top].first, all);
  keepAllowed(state, top, all, out);
}

void ScriptedArena::keepScripted(StateId state, llvm::ArrayRef<Move> all,
                                 llvm::SmallVectorImpl<Move> &out) {
  uint32_t position = states[state].second;
  for (Move move : all) {
    LabelId letter = position < script.size() ? spell(move.label) : LabelId();
    if (letter && letter != script[position])
      continue;
    move.target = states.intern({move.target, letter ? position + 1 : position});
    out.push_back(move);
  }
}

void ScriptedArena::moves(StateId state, llvm::SmallVectorImpl<Move> &out) {
  llvm::SmallVector<Move> all;
  arena.moves(arenaState(state), all);
  keepScripted(state, all, out);
}

void ScriptedArena::pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) {
  llvm::SmallVector<Move> all;
  arena.pops(arenaState(state), top, all);
  keepScripted(state, all, out);
}

} // namespace caretaker::synthesis
