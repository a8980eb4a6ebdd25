#pragma once

#include "synthesize/game/Knowledge.h"
#include "synthesize/game/Zones.h"

#include <functional>

namespace caretaker::synthesis {

class BrokenObligations;

struct GameOptions {
  /// How many of the question's words are rules. The rest are assumptions.
  size_t rules = 0;
  /// See `Zones`.
  uint32_t window = 0;
  /// Without this a play is lost only by a bad prefix.
  bool judgesInfinitePlays = false;
  /// A rule is broken only by its `surelyBreakingWords`.
  bool excusesForgetting = false;
  /// Otherwise Eve can only wish for option 0.
  bool eveDecides = true;
  /// Whether another machine, or another object, may have the controller take this option. The
  /// latest option that anyone wishes for is taken.
  std::function<bool(const Step &offer, uint32_t option)> mayBeImposed;
};

/// What a move of the game is: an event, or Eve's wish in answer to an Offer.
struct Signal {
  LabelId event;
  /// For each word that counts its depth, the zone. A frame's own call and return count it.
  llvm::SmallVector<uint32_t, 1> zones;
  uint32_t wish = 0;

  friend bool operator==(const Signal &, const Signal &) = default;
  friend llvm::hash_code hash_value(const Signal &signal) {
    return hashOf(signal.event, signal.wish,
                  llvm::hash_combine_range(signal.zones.begin(), signal.zones.end()));
  }
};

/// The product of what the controller knows with the automata of the rules and assumptions. No two
/// moves of a state have one label. After an Offer, Eve makes a wish, option 0 first, and then Adam
/// moves the Decide event.
class RuleGame : public Arena {
public:
  RuleGame(Knowledge &knowledge, GameOptions options, Budget &budget);
  ~RuleGame() override;

  StateId initial() override;
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override;
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;
  Player owner(StateId state) override;
  Priority priority(StateId state) override;

  Condition condition() const { return liveness ? Condition::StairParity : Condition::Safety; }
  Knowledge &knowledge() const { return known; }
  const Signal &signal(LabelId label) const { return signals[label]; }
  /// The rule that is broken in this state, in which the play ends.
  std::optional<size_t> brokenRule(StateId state) const;
  /// Whether the play ends here, because the word has or because an assumption failed.
  bool isWon(StateId state) const { return states[state].stage == Stage::Won; }

  struct Counter {
    size_t watch;
    Zones zones;
  };
  llvm::ArrayRef<Counter> counters() const { return depthCounters; }

private:
  using TupleId = Id<struct TupleTag>;
  /// The monitors' states (none if the word is not for the rule), the zones, whether the object
  /// exists, the insertions that are running, and the state for liveness. As part of a stack
  /// symbol: the automata's symbols, and the rest as it was before the call.
  using Tuple = std::vector<uint32_t>;

  enum class Stage : uint8_t { Playing, Wishing, Deciding, Lost, Won };
  struct State {
    Stage stage = Stage::Playing;
    StateId knowledge;
    TupleId tuple;
    /// Wishing and Deciding: the Offer. Lost: the event that lost.
    LabelId event;
    /// Deciding: the wish. Lost: the rule.
    uint32_t detail = 0;
    friend bool operator==(const State &, const State &) = default;
    friend llvm::hash_code hash_value(const State &state) {
      return hashOf(state.stage, state.knowledge, state.tuple, state.event, state.detail);
    }
  };
  /// What an event does to a tuple.
  struct Effect {
    Stage stage = Stage::Playing;
    uint32_t rule = 0;
    TupleId next;
    TupleId pushed;
    LabelId signal;
  };
  using Effects = llvm::SmallVector<Effect, 1>;

  size_t zoneAt(size_t counter) const { return monitors.size() + counter; }
  size_t objectAt() const { return zoneAt(depthCounters.size()); }
  size_t insertionsAt() const { return objectAt() + 1; }
  size_t livenessAt() const { return insertionsAt() + 1; }

  void watchLiveness();
  const Effects &effectsOf(TupleId from, LabelId event, TupleId top);
  Effect apply(const Tuple &from, Tuple next, LabelId event, TupleId top);
  bool isBrokenByEnd(size_t watch, StateId state, LetterId end);
  void follow(const State &from, const Move &move, TupleId top, llvm::SmallVectorImpl<Move> &out);
  uint32_t optionCount(const State &offered) const;

  Knowledge &known;
  const Question &question;
  GameOptions options;
  Budget &budget;
  std::vector<std::unique_ptr<Monitor>> monitors;
  std::vector<Counter> depthCounters;
  /// A bit for each function that may be inserted. Past 32 of them, some share one.
  llvm::DenseMap<FunctionId, uint32_t> insertionBits;
  /// Owned by `liveness`.
  BrokenObligations *obligations = nullptr;
  std::vector<size_t> livenessWatches;
  std::unique_ptr<StairVpa> liveness;

  Interner<TupleId, Tuple> tuples;
  Interner<StateId, State> states;
  Interner<SymbolId, std::pair<SymbolId, TupleId>> symbols;
  Interner<LabelId, Signal> signals;
  llvm::DenseMap<std::tuple<TupleId, LabelId, TupleId>, Effects> effects;
};

} // namespace caretaker::synthesis
