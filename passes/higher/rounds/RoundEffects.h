#pragma once

#include "games/parity/ParityGame.h"
#include "higher/rounds/Lookahead.h"
#include "higher/rounds/RoundCondition.h"

namespace caretaker {

/// How some rounds can end: the condition's state, and the least priority on the way.
struct RoundOutcome {
  StateId state;
  Priority least = noPriority;
  auto operator<=>(const RoundOutcome &) const = default;
  friend llvm::hash_code hash_value(const RoundOutcome &outcome) {
    return hashOf(outcome.state, outcome.least);
  }
};

/// Outcomes within which Eve can keep the play: for each state, ascending, the worst for her.
using Promise = llvm::SmallVector<RoundOutcome, 4>;

/// The effect of a stretch of the parameter on a game in rounds: for each state of the condition,
/// the best promises that Eve can keep over that stretch. A promise is left out if another is as
/// good.
///
/// States that one player wins whatever the parameter does are settled first. Those that Eve wins
/// need no promise, and those that she loses can be in none.
class RoundEffects : public Monoid {
public:
  /// A label stands for the parameter letter `parameterOf[label]`, if any.
  static llvm::Expected<RoundEffects> make(const RoundCondition &condition,
                                           std::vector<LetterId> parameterOf, Budget &budget);

  EffectId effectOf(LabelId label) override;
  std::vector<Promise> promises(EffectId effect, StateId state) const;

  /// Who wins from the state for every parameter, if anyone does.
  std::optional<Player> sureWinner(StateId state) const;
  /// How they do it: Adam's input, and Eve's output.
  size_t sureInput(StateId state, size_t parameter) const;
  size_t sureOutput(StateId state, size_t parameter, size_t input) const;

private:
  /// The promises from one state, ascending.
  struct Options {
    std::vector<Promise> promises;
    bool operator==(const Options &) const = default;
    friend llvm::hash_code hash_value(const Options &options) {
      llvm::hash_code hash(0);
      for (const Promise &promise : options.promises)
        hash = hashOf(hash, ValueHash()(promise));
      return hash;
    }
  };
  using OptionsId = Id<struct OptionsTag>;

  RoundEffects(const RoundCondition &condition, std::vector<LetterId> parameterOf, Budget &budget)
      : condition(condition), parameterOf(std::move(parameterOf)), budget(budget) {}

  EffectId product(EffectId first, EffectId second) override;
  EffectId effectOfRound(size_t parameter);
  std::vector<Promise> arriveAt(RoundOutcome outcome) const;
  void addOption(std::vector<Promise> &options, Promise promise);
  std::vector<Promise> requireBoth(llvm::ArrayRef<Promise> left, llvm::ArrayRef<Promise> right);
  OptionsId intern(std::vector<Promise> promises);

  /// The finite game in which `chooser` picks the parameter too.
  ParityGame freeGame(Player chooser) const;
  Vertex inputVertex(StateId state, size_t parameter) const;
  Vertex outputVertex(StateId state, size_t parameter, size_t input) const;

  const RoundCondition &condition;
  std::vector<LetterId> parameterOf;
  Budget &budget;
  ParitySolution whenAdamPicks;
  ParitySolution whenEvePicks;
  Interner<OptionsId, Options> options;
  Interner<EffectId, std::vector<OptionsId>> effects;
  std::vector<EffectId> effectsOfRounds;
  llvm::DenseMap<std::pair<EffectId, EffectId>, EffectId> products;
};

} // namespace caretaker
