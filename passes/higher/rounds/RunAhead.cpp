#include "higher/rounds/RunAhead.h"

#include "higher/Generator.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// Has a copy of the states for each of the letters that it keeps quiet about.
StackMachine withoutFirstLetters(const StackMachine &generator, size_t count) {
  StackMachine later = generator;
  size_t size = generator.states.size();
  later.initial = StateId(count * size + generator.initial.index());
  for (size_t left = 1; left <= count; ++left) {
    llvm::append_range(later.states, generator.states);
    for (MachineMove move : generator.moves) {
      move.source = StateId(left * size + move.source.index());
      move.target = StateId((move.emit ? left - 1 : left) * size + move.target.index());
      move.emit = {};
      later.moves.push_back(std::move(move));
    }
  }
  return later;
}

} // namespace

llvm::Expected<Rounds> runAhead(const StackMachine &generator, const RoundCondition &condition,
                                size_t lead, Budget &budget) {
  using WindowId = Id<struct WindowTag>;
  const RoundLetters &letters = condition.letters;
  CARETAKER_TAKE(std::vector<LetterId> first, generatePrefix(generator, lead, budget));
  Interner<WindowId, std::vector<LetterId>> windows;
  Interner<StateId, std::pair<StateId, WindowId>> states;
  states.intern({StateId(0), windows.intern(std::move(first))});

  RoundCondition delayed{letters, {}, {}};
  while (delayed.size() < states.size() && budget.spend(1 + letters.size() / 2)) {
    auto [state, window] = states[StateId(delayed.size())];
    delayed.priorities.add(condition.priorities[state]);
    auto &successors = delayed.successors.emplace_back();
    size_t current = windows[window].front().index();
    for (size_t parameter : llvm::seq(letters.parameters.size())) {
      std::vector<LetterId> shifted(windows[window].begin() + 1, windows[window].end());
      shifted.emplace_back(parameter);
      WindowId next = windows.intern(std::move(shifted));
      for (size_t input : llvm::seq(letters.inputs.size()))
        for (size_t output : llvm::seq(letters.outputs.size()))
          successors.add(states.intern(
              {condition.successors[state][letters.round(current, input, output)], next}));
    }
  }
  if (!budget.exhausted())
    delayed = mergeAlike(std::move(delayed), budget);
  if (budget.exhausted())
    return budget.error("running the generator ahead");
  return Rounds{withoutFirstLetters(generator, lead), std::move(delayed)};
}

} // namespace caretaker
