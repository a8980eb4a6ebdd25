#pragma once

#include "abstract/ProgramArena.h"
#include "support/Interner.h"

namespace caretaker {

/// An automaton that reads one of a question's words, or the steps of a loop.
struct Reader {
  size_t watch = 0;
  Monitor *monitor = nullptr;
  BuchiVpa *automaton = nullptr;
  /// An assumption's monitor ends the runs that break it. Its automaton also accepts a run on which
  /// its word stops growing.
  bool isAssumption = false;
  /// States of the monitor in which runs are dropped, once their object exists.
  const llvm::BitVector *safeStates = nullptr;
  /// If neither pointer is set: the test of a loop that always ends. The reader accepts the runs
  /// that stop turning it, or enter it again and again.
  Site finiteLoop;
};

/// An arena whose runs are read by automata. Its moves have the arena's labels.
class Product final : public PushdownSystem {
public:
  /// With `followsOrigin`, violations at the end are told apart by the last step that had the
  /// object.
  Product(ProgramArena &arena, std::vector<Reader> readers, bool followsOrigin, Budget &budget);

  StateId initial() override { return StateId(0); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override;
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;

  /// For a state that the rule's monitor has just found violated, which has no moves: the site of
  /// the step, or for the end the origin. Otherwise nothing.
  std::optional<Site> violation(StateId state) const;
  /// Runs that every Büchi automaton accepts are those that take such moves infinitely often.
  bool isAccepting(const Move &move) const { return states[move.target].turn == readers.size(); }

private:
  /// A reader's state and the depth of its word; in a symbol, what it pushed and the depth before.
  using Readings = llvm::SmallVector<std::pair<uint32_t, uint32_t>, 2>;

  struct State {
    StateId place;
    /// The reader whose accepting state is awaited.
    uint32_t turn = 0;
    Site origin;
    bool isViolated = false;
    /// Empty in the initial state.
    Readings readings;

    friend bool operator==(const State &, const State &) = default;
    friend llvm::hash_code hash_value(const State &state) {
      return llvm::hash_combine(state.place, state.turn, state.origin, ValueHash()(state.readings));
    }
  };
  struct Symbol {
    SymbolId frame;
    Readings readings;

    friend bool operator==(const Symbol &, const Symbol &) = default;
    friend llvm::hash_code hash_value(const Symbol &symbol) {
      return llvm::hash_combine(symbol.frame, ValueHash()(symbol.readings));
    }
  };
  struct Reading;

  void start(State state, llvm::SmallVectorImpl<Move> &out);
  void follow(const State &state, Move move, SymbolId top, llvm::SmallVectorImpl<Move> &out);
  void read(Reading &reading, size_t reader, State state, Symbol symbol);
  void readLoop(Reading &reading, size_t reader, State state, Symbol symbol);
  void finish(Reading &reading, State state, Symbol symbol);

  ProgramArena &arena;
  const Question &question;
  std::vector<Reader> readers;
  bool followsOrigin;
  Budget &budget;
  Interner<StateId, State> states;
  Interner<SymbolId, Symbol> symbols;
};

} // namespace caretaker
