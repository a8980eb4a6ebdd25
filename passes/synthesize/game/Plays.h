#pragma once

#include "games/Strategy.h"
#include "support/Interner.h"

#include <functional>

namespace caretaker::synthesis {

/// The plays in which a strategy's player always takes the first move that it allows.
class Plays : public Arena {
public:
  /// Without a strategy these are all plays.
  Plays(Arena &arena, Strategy *strategy) : arena(arena), strategy(strategy) {}

  StateId initial() override;
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override { return arena.mayPop(arenaState(state)); }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;
  Player owner(StateId state) override { return arena.owner(arenaState(state)); }
  Priority priority(StateId state) override { return arena.priority(arenaState(state)); }

  StateId arenaState(StateId state) const { return states[state].first; }
  size_t stateCount() const { return states.size(); }
  size_t symbolCount() const { return symbols.size(); }

  /// Called with each move that is handed out, perhaps more than once.
  std::function<void(StateId from, SymbolId top, llvm::ArrayRef<Move>)> listener;

private:
  void keepAllowed(StateId state, SymbolId top, llvm::ArrayRef<Move> all,
                   llvm::SmallVectorImpl<Move> &out);

  Arena &arena;
  Strategy *strategy;
  Interner<StateId, std::pair<StateId, MemoryId>> states;
  Interner<SymbolId, std::pair<SymbolId, MemoryId>> symbols;
};

/// An arena whose plays must start with a given word, and are free after it.
class ScriptedArena : public Arena {
public:
  /// `spell` gives the letter of a label, or none if the word leaves it out.
  ScriptedArena(Arena &arena, std::vector<LabelId> script, std::function<LabelId(LabelId)> spell)
      : arena(arena), script(std::move(script)), spell(std::move(spell)) {}

  StateId initial() override { return states.intern({arena.initial(), 0}); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override { return arena.mayPop(arenaState(state)); }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;
  Player owner(StateId state) override { return arena.owner(arenaState(state)); }
  Priority priority(StateId state) override { return arena.priority(arenaState(state)); }

  StateId arenaState(StateId state) const { return states[state].first; }
  bool isPastScript(StateId state) const { return states[state].second == script.size(); }

private:
  void keepScripted(StateId state, llvm::ArrayRef<Move> all, llvm::SmallVectorImpl<Move> &out);

  Arena &arena;
  std::vector<LabelId> script;
  std::function<LabelId(LabelId)> spell;
  Interner<StateId, std::pair<StateId, uint32_t>> states;
};

} // namespace caretaker::synthesis
