#pragma once

#include "abstract/ProgramArena.h"
#include "support/Interner.h"
#include "support/PairMap.h"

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
  /// For a question with a confinement: those in which a run may leave its entry. Any other is a
  /// violation.
  const llvm::BitVector *finalStates = nullptr;
  /// If neither pointer is set: the test of a loop that always ends. The reader accepts the runs
  /// that stop turning it, or enter it again and again.
  Site finiteLoop;
};

/// The states of the rule's monitor from which the instance's object, once it exists, is safe.
llvm::BitVector safeStatesOf(const Question &question);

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
  bool isAccepting(const Move &move) const { return modeOf(move.target).turn == readers.size(); }

private:
  /// A reader's state and the depth of its word; in a symbol, what it pushed and the depth before.
  using Readings = llvm::SmallVector<std::pair<uint32_t, uint32_t>, 2>;

  using ModeId = Id<struct ModeTag>;
  using ReadingsId = Id<struct ReadingsTag>;

  /// What a state adds to the arena's.
  struct Mode {
    /// The reader whose accepting state is awaited.
    uint32_t turn = 0;
    Site origin;
    bool isViolated = false;
    /// Empty in the initial state.
    Readings readings;

    friend bool operator==(const Mode &, const Mode &) = default;
    friend llvm::hash_code hash_value(const Mode &mode) {
      return hashOf(mode.turn, mode.origin, mode.readings);
    }
  };
  /// What the monitors say in a mode.
  struct Standing {
    bool isSafe = false;
    bool isFinal = false;
    bool isBroken = false;
    bool breaksAssumption = false;
  };
  struct Reading;

  const Mode &modeOf(StateId state) const { return modes[states[state].second]; }
  ModeId keep(Mode mode);
  void start(Mode mode, llvm::SmallVectorImpl<Move> &out);
  bool isUnread(const Step &step) const;
  void follow(StateId place, ModeId mode, Move move, SymbolId top,
              llvm::SmallVectorImpl<Move> &out);
  void read(Reading &reading, size_t reader, Mode mode, Readings pushed);
  void readLoop(Reading &reading, size_t reader, Mode mode, Readings pushed);
  void finish(Reading &reading, ModeId mode, ReadingsId pushed);

  ProgramArena &arena;
  const Question &question;
  std::vector<Reader> readers;
  bool followsOrigin;
  Budget &budget;
  bool hasAutomata = false;
  /// What the readers push for a call that is in no word, if that is always the same and leaves
  /// the mode as it is. Most moves are then followed without asking them.
  ReadingsId unreadCall;
  Interner<ModeId, Mode> modes;
  IdVector<ModeId, Standing> standings;
  Interner<ReadingsId, Readings> pushedReadings;
  PairInterner<StateId, StateId, ModeId> states;
  PairInterner<SymbolId, SymbolId, ReadingsId> symbols;
};

} // namespace caretaker
