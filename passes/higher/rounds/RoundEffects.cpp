#include "higher/rounds/RoundEffects.h"

namespace caretaker {
namespace {

/// Whether every outcome of `first` is at least as good as one of `second`.
bool isWithin(const Promise &first, const Promise &second) {
  const RoundOutcome *other = second.begin();
  for (const RoundOutcome &outcome : first) {
    while (other != second.end() && other->state < outcome.state)
      ++other;
    if (other == second.end() || other->state != outcome.state ||
        !isAsGood(outcome.least, other->least))
      return false;
  }
  return true;
}

Promise unite(const Promise &left, const Promise &right) {
  Promise both;
  std::merge(left.begin(), left.end(), right.begin(), right.end(), std::back_inserter(both));
  Promise result;
  for (const RoundOutcome &outcome : both) {
    if (result.empty() || result.back().state != outcome.state)
      result.push_back(outcome);
    else if (isAsGood(result.back().least, outcome.least))
      result.back() = outcome;
  }
  return result;
}

} // namespace

llvm::Expected<RoundEffects> RoundEffects::make(const RoundCondition &condition,
                                                std::vector<LetterId> parameterOf, Budget &budget) {
  RoundEffects result(condition, std::move(parameterOf), budget);
  CARETAKER_TAKE(result.whenAdamPicks, solveParity(result.freeGame(Player::Adam), budget));
  CARETAKER_TAKE(result.whenEvePicks, solveParity(result.freeGame(Player::Eve), budget));
  for (size_t parameter = 0; parameter < condition.letters.parameters.size(); ++parameter)
    result.effectsOfRounds.push_back(result.effectOfRound(parameter));
  return result;
}

Vertex RoundEffects::inputVertex(StateId state, size_t parameter) const {
  return condition.size() + state.index() * condition.letters.parameters.size() + parameter;
}

Vertex RoundEffects::outputVertex(StateId state, size_t parameter, size_t input) const {
  size_t pair = inputVertex(state, parameter) - condition.size();
  return inputVertex(StateId(condition.size()), 0) + pair * condition.letters.inputs.size() + input;
}

ParityGame RoundEffects::freeGame(Player chooser) const {
  const RoundLetters &letters = condition.letters;
  ParityGame game;
  auto add = [&](Player owner, StateId state, size_t count, auto successor) {
    game.add(owner, condition.priorities[state],
             llvm::to_vector(llvm::map_range(llvm::seq(count), successor)));
  };
  for (StateId state : condition.priorities.ids())
    add(chooser, state, letters.parameters.size(),
        [&](size_t parameter) { return inputVertex(state, parameter); });
  for (StateId state : condition.priorities.ids())
    for (size_t parameter : llvm::seq(letters.parameters.size()))
      add(Player::Adam, state, letters.inputs.size(),
          [&](size_t input) { return outputVertex(state, parameter, input); });
  for (StateId state : condition.priorities.ids())
    for (size_t parameter : llvm::seq(letters.parameters.size()))
      for (size_t input : llvm::seq(letters.inputs.size()))
        add(Player::Eve, state, letters.outputs.size(), [&](size_t output) {
          return condition.successors[state][letters.round(parameter, input, output)].index();
        });
  return game;
}

std::optional<Player> RoundEffects::sureWinner(StateId state) const {
  if (whenAdamPicks.winners[state.index()] == Player::Eve)
    return Player::Eve;
  if (whenEvePicks.winners[state.index()] == Player::Adam)
    return Player::Adam;
  return std::nullopt;
}

size_t RoundEffects::sureInput(StateId state, size_t parameter) const {
  return whenEvePicks.choices[inputVertex(state, parameter)] - outputVertex(state, parameter, 0);
}

size_t RoundEffects::sureOutput(StateId state, size_t parameter, size_t input) const {
  StateId next(whenAdamPicks.choices[outputVertex(state, parameter, input)]);
  size_t output = 0;
  while (condition.successors[state][condition.letters.round(parameter, input, output)] != next)
    ++output;
  return output;
}

std::vector<Promise> RoundEffects::arriveAt(RoundOutcome outcome) const {
  std::optional<Player> winner = sureWinner(outcome.state);
  if (winner == Player::Adam)
    return {};
  return {winner ? Promise() : Promise{outcome}};
}

std::vector<Promise> RoundEffects::promises(EffectId effect, StateId state) const {
  return effect ? options[effects[effect][state.index()]].promises : arriveAt({state, noPriority});
}

void RoundEffects::addOption(std::vector<Promise> &promises, Promise promise) {
  budget.spend(1 + promises.size() / 16);
  if (llvm::any_of(promises, [&](const Promise &other) { return isWithin(other, promise); }))
    return;
  llvm::erase_if(promises, [&](const Promise &other) { return isWithin(promise, other); });
  promises.push_back(std::move(promise));
}

std::vector<Promise> RoundEffects::requireBoth(llvm::ArrayRef<Promise> left,
                                               llvm::ArrayRef<Promise> right) {
  std::vector<Promise> result;
  for (const Promise &first : left)
    for (const Promise &second : right) {
      if (budget.exhausted())
        return {};
      addOption(result, unite(first, second));
    }
  return result;
}

RoundEffects::OptionsId RoundEffects::intern(std::vector<Promise> promises) {
  llvm::sort(promises);
  return options.intern({std::move(promises)});
}

EffectId RoundEffects::effectOfRound(size_t parameter) {
  const RoundLetters &letters = condition.letters;
  std::vector<OptionsId> effect;
  for (StateId state : condition.priorities.ids()) {
    if (sureWinner(state)) {
      effect.push_back(intern(arriveAt({state})));
      continue;
    }
    std::vector<Promise> forAllInputs{Promise()};
    for (size_t input : llvm::seq(letters.inputs.size())) {
      std::vector<Promise> answers;
      for (size_t output : llvm::seq(letters.outputs.size())) {
        StateId next = condition.successors[state][letters.round(parameter, input, output)];
        for (Promise &promise : arriveAt({next, condition.priorities[next]}))
          addOption(answers, std::move(promise));
      }
      forAllInputs = requireBoth(forAllInputs, answers);
    }
    effect.push_back(intern(std::move(forAllInputs)));
  }
  return effects.intern(std::move(effect));
}

EffectId RoundEffects::effectOf(LabelId label) {
  LetterId parameter = parameterOf[label.index()];
  return parameter ? effectsOfRounds[parameter.index()] : EffectId();
}

EffectId RoundEffects::product(EffectId first, EffectId second) {
  EffectId &result = products[{first, second}];
  if (result)
    return result;
  std::vector<OptionsId> effect;
  llvm::SmallDenseMap<OptionsId, OptionsId> continued;
  for (OptionsId before : effects[first]) {
    OptionsId &after = continued[before];
    if (!after) {
      std::vector<Promise> all;
      for (const Promise &promise : options[before].promises) {
        std::vector<Promise> kept{Promise()};
        for (const RoundOutcome &midway : promise) {
          std::vector<Promise> rest = promises(second, midway.state);
          for (Promise &later : rest)
            for (RoundOutcome &outcome : later)
              outcome.least = std::min(outcome.least, midway.least);
          kept = requireBoth(kept, rest);
        }
        for (Promise &whole : kept)
          addOption(all, std::move(whole));
      }
      after = intern(std::move(all));
    }
    effect.push_back(after);
  }
  budget.spend(effect.size() / 16);
  return result = effects.intern(std::move(effect));
}

} // namespace caretaker
