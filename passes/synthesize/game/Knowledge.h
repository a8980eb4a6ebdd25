#pragma once

#include "abstract/ProgramArena.h"
#include "support/Interner.h"

namespace caretaker::synthesis {

/// The program as a controller sees it: the arenas of a question, one for each instance, made
/// deterministic over their events by the summary subset construction (Alur and Madhusudan 2004).
/// A state is the set of arena states that fit the events so far. There is no move after End.
///
/// Each label is an event: a step without what hooks cannot see. Only a call that an instruction
/// makes has a site. `matched` has an entry for each watched word, and so has `matchedIfDenied`,
/// which for a Call foretells the `matched` of an Unwind of its frame: the arguments are gone then.
class Knowledge : public PushdownSystem {
public:
  /// `question` is any one of the arenas' questions. All must outlive this.
  Knowledge(const Question &question, llvm::ArrayRef<std::unique_ptr<ProgramArena>> arenas,
            Budget &budget);

  /// Lets each run of that arena also end with its object escaped. Call it before all else.
  void allowEscape(size_t arena) { sources[arena].mayEscape = true; }

  StateId initial() override;
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override;
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;

  const Question &question() const { return asked; }
  const Step &step(LabelId event) const { return events[event]; }
  /// The event of a label of an arena; none if hooks do not see it.
  LabelId eventOf(size_t arena, LabelId label);
  /// The event as `eventOf` gives it, which does not foretell an Unwind.
  LabelId plainEvent(LabelId event);

private:
  using SetId = Id<struct SetTag>;

  /// A state of an arena, with the state at which its frame was entered.
  struct Position {
    uint32_t arena = 0;
    StateId entry;
    StateId state;
    friend auto operator<=>(const Position &, const Position &) = default;
    friend llvm::hash_code hash_value(const Position &at) {
      return hashOf(at.arena, at.entry, at.state);
    }
  };
  /// A push of an arena: `callee.entry` is the caller's, `callee.state` where the push leads.
  struct Caller {
    Position callee;
    SymbolId symbol;
    friend auto operator<=>(const Caller &, const Caller &) = default;
  };
  struct Frame {
    std::vector<Caller> callers;
    /// The call, if it foretells an Unwind.
    LabelId event;
    friend bool operator==(const Frame &, const Frame &) = default;
    friend llvm::hash_code hash_value(const Frame &frame) {
      llvm::hash_code hash = hash_value(frame.event);
      for (const Caller &caller : frame.callers)
        hash = hashOf(hash, caller.callee, caller.symbol);
      return hash;
    }
  };
  struct Expansion {
    llvm::SmallVector<StateId, 2> hidden;
    /// Labelled with events.
    std::vector<Move> seen;
    uint32_t visit = 0;
    bool isKnown = false;
    bool mayPop = false;
  };
  struct Source {
    ProgramArena *arena = nullptr;
    bool mayEscape = false;
    std::deque<Expansion> states;
    llvm::DenseMap<LabelId, LabelId> events;
  };

  Expansion &expand(uint32_t arena, StateId state);
  StateId close(std::vector<Position> kernel);
  llvm::SmallVector<LabelId, 1> foretell(LabelId call);
  std::vector<Move> findMoves(StateId state);

  const Question &asked;
  Budget &budget;
  std::vector<Source> sources;
  Interner<LabelId, Step> events;
  Interner<SetId, std::vector<Position>> kernels;
  IdVector<SetId, StateId> closures;
  /// Only the positions that have an event or a pop, so that more sets coincide.
  Interner<StateId, std::vector<Position>> states;
  Interner<SymbolId, Frame> frames;
  llvm::DenseMap<StateId, std::vector<Move>> knownMoves;
  llvm::DenseMap<std::pair<StateId, SymbolId>, llvm::SmallVector<Move, 1>> knownPops;
  uint32_t visits = 0;
};

} // namespace caretaker::synthesis
