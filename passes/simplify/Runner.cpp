#include "simplify/Runner.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {

Runner::Runner(const Automaton &automaton, Budget &budget)
    : steps(automaton), view(steps.view(budget)), budget(budget),
      start{view->initialStates()[0], {}}, stepsOf(automaton.alphabet.size()) {
  for (LetterId step : steps.alphabet().ids())
    (steps.reads(step) ? stepsOf[steps.reads(step)] : silentSteps).push_back(step);
}

bool Runner::take(Configuration &at, LetterId step) {
  llvm::SmallVector<Successor, 1> next;
  view->read(at.state, step, at.stack.empty() ? SymbolId() : at.stack.back(), next);
  if (next.empty())
    return false;
  at.state = next[0].target;
  LetterKind kind = steps.alphabet()[step].kind;
  if (kind == LetterKind::Call)
    at.stack.push_back(next[0].pushed);
  if (kind == LetterKind::Return && !at.stack.empty())
    at.stack.pop_back();
  return true;
}

LetterId Runner::advance(Configuration &at, llvm::ArrayRef<LetterId> &rest) {
  if (!budget.spend())
    return {};
  for (LetterId step : silentSteps)
    if (take(at, step))
      return step;
  if (!rest.empty())
    for (LetterId step : stepsOf[rest.front()])
      if (take(at, step)) {
        rest = rest.drop_front();
        return step;
      }
  return {};
}

Runner::Configuration Runner::after(Configuration from, llvm::ArrayRef<LetterId> word) {
  while (advance(from, word)) {
  }
  return from;
}

/// Returns a period if reading `rest` from `below` shows another priority than it does with any
/// positive multiple of that many copies of `block` on top.
std::optional<size_t> Runner::findPeriod(const Configuration &below, llvm::ArrayRef<SymbolId> block,
                                         llvm::ArrayRef<LetterId> rest) {
  Priority plain = shownAt(after(below, rest));
  // The state and the number of letters left after each copy is popped, until they repeat.
  std::vector<std::pair<StateId, size_t>> trail{{below.state, rest.size()}};
  llvm::DenseMap<std::pair<StateId, size_t>, size_t> seen;
  while (seen.try_emplace(trail.back(), trail.size() - 1).second) {
    Configuration at{trail.back().first, block.vec()};
    llvm::ArrayRef<LetterId> unread = rest.take_back(trail.back().second);
    while (!at.stack.empty())
      if (!advance(at, unread))
        return shownAt(at) == plain ? std::nullopt : std::optional(trail.size());
    trail.emplace_back(at.state, unread.size());
  }
  size_t first = seen[trail.back()], cycle = trail.size() - 1 - first;
  size_t period = llvm::alignTo(first, cycle);
  auto [state, unread] = trail[period];
  if (shownAt(after({state, below.stack}, rest.take_back(unread))) == plain)
    return std::nullopt;
  return period;
}

std::optional<Pump> Runner::findPump(llvm::ArrayRef<LetterId> rising,
                                     llvm::ArrayRef<LetterId> falling) {
  Letters word = rising.vec();
  llvm::append_range(word, falling);
  llvm::ArrayRef<LetterId> rest = word;
  auto position = [&] { return word.size() - rest.size(); };
  auto slice = [&](size_t from, size_t to) {
    return Letters(word.begin() + from, word.begin() + to);
  };

  // For each call that is open after `rising`: the state and position before it.
  std::vector<std::pair<StateId, size_t>> opened;
  Configuration at = start;
  while (position() < rising.size()) {
    std::pair before(at.state, position());
    if (!advance(at, rest))
      return std::nullopt;
    opened.resize(at.stack.size(), before);
  }
  const std::vector<SymbolId> peak = at.stack;

  // The height and position at which a call from one state was last closed in another.
  llvm::DenseMap<std::pair<StateId, StateId>, std::pair<size_t, size_t>> closed;
  for (size_t lowest = peak.size(); lowest > 0 && advance(at, rest);) {
    if (at.stack.size() >= lowest)
      continue;
    --lowest;
    auto [higher, left] =
        std::exchange(closed[{opened[lowest].first, at.state}], {lowest, position()});
    if (higher == 0 || left == position())
      continue;
    std::optional<size_t> period =
        findPeriod(at, llvm::ArrayRef(peak).slice(lowest, higher - lowest), rest);
    Priority balanced = period ? shownAt(after(at, rest)) : 0;
    if (period && !budget.exhausted())
      return Pump{slice(0, opened[lowest].second),
                  slice(opened[lowest].second, opened[higher].second),
                  slice(opened[higher].second, left),
                  slice(left, position()),
                  rest.vec(),
                  *period,
                  balanced};
  }
  return std::nullopt;
}

} // namespace caretaker
