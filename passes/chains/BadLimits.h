#pragma once

#include "automata/Search.h"
#include "chains/ChainArena.h"
#include "support/Interner.h"

namespace caretaker {

/// The runs of a pushdown system on which infinitely many pushes that have a letter are never
/// popped, and the chain rejects those letters.
///
/// With one player a claim is just a guess whether a frame will be popped, so all the stacks fit on
/// one: a frame that will stay is not kept, and while one is open that will not, the later automata
/// rest. So this is an ordinary pushdown system. The last automaton must not have stair acceptance.
class BadLimits final : public PushdownSystem {
public:
  struct Reading {
    /// The first automaton's letter for a push of the system, or none.
    std::function<LetterId(const Move &)> letterOf;
    /// Runs count only if they take such moves infinitely often.
    std::function<bool(const Move &)> isFair;
  };

  /// The system never pops an empty stack. It and the chain must outlive this. The system's moves
  /// keep their labels, and no others have one.
  BadLimits(PushdownSystem &system, Reading reading, const Chain &chain);

  StateId initial() override;
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override;
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;

  /// The runs in question are those that take such moves infinitely often.
  bool isAccepting(const Move &move) const { return states[move.target].awaits == Done; }

private:
  /// What must recur, in turn.
  enum Awaited : uint8_t { ALetter, ThePriority, AFairMove, TheStair, Done };

  struct State {
    StateId system;
    /// None inside a frame of the system that will be popped.
    StateId chain;
    /// The level of the last frame that is open and will be popped, above level 1; or 0.
    uint32_t doomedLevel = 0;
    /// Once guessed, the least priority that recurs. It is odd.
    Priority least = 0;
    Awaited awaits = ALetter;

    bool operator==(const State &) const = default;
    friend llvm::hash_code hash_value(const State &state) {
      return hashOf(state.system, state.chain, state.doomedLevel, state.least, state.awaits);
    }
  };
  /// The frame's level, what was saved there, and the `doomedLevel` before; for a frame of the
  /// system, also the chain's state.
  using Frame = std::tuple<uint32_t, SymbolId, uint32_t, StateId>;

  uint32_t systemLevel() const { return product->levels() + 1; }
  /// The chain's next move, unless it waits for a letter.
  std::optional<NestedMove> chainMove(const State &state);
  void addChainMoves(const State &state, const NestedMove &move, llvm::SmallVectorImpl<Move> &out);
  void addSystemMoves(const State &state, Move move, llvm::SmallVectorImpl<Move> &out);
  void add(Move move, State target, bool hasLetter, bool isFair, llvm::SmallVectorImpl<Move> &out);

  PushdownSystem &system;
  Reading reading;
  StackMachine words;
  std::unique_ptr<ChainArena> product;
  std::vector<Priority> oddPriorities;
  Interner<StateId, State> states;
  Interner<SymbolId, Frame> frames;
};

/// Finds such a run, as a lasso with the labels of the system's moves. It is exact, and polynomial.
llvm::Expected<std::optional<Lasso>> findBadLimit(PushdownSystem &system,
                                                  BadLimits::Reading reading, const Chain &chain,
                                                  Budget &budget);

} // namespace caretaker
