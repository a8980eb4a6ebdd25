#include "games/machine/Observe.h"

#include "support/Interner.h"

#include <llvm/ADT/DenseSet.h>

#include <map>

namespace caretaker {
namespace {

class Observer {
public:
  Observer(const Machine &machine, llvm::function_ref<Count(const Transition &)> countOf,
           Budget &budget)
      : machine(machine), countOf(countOf), budget(budget),
        leaving(machine.graph.transitionsBySource()),
        result{machine.player, {.alphabet = machine.graph.alphabet}, machine.isEmitted} {}

  llvm::Expected<std::variant<Machine, Confusion>> run() {
    result.graph.initial = {close({machine.graph.initial.front()})};
    while (result.graph.states.size() < knowledge.size()) {
      if (budget.exhausted())
        return budget.error("simplifying the strategy");
      StateId source = result.graph.states.add({});
      Groups groups = groupMoves(source);
      for (Count impossible : {Count::Down, Count::IfZero})
        if (Confusion confusion = findConfusion(groups, impossible); !confusion.moves.empty())
          return confusion;
      for (const auto &[key, moves] : groups)
        addMove(source, key.first, key.second, moves);
    }
    return std::move(result);
  }

private:
  using Moves = llvm::SmallVector<const Transition *>;
  using Groups = std::map<std::pair<LetterId, Count>, Moves>;

  bool isUnseen(const Transition &move) const {
    return !move.letter && countOf(move) == Count::Keep;
  }

  StateId close(std::vector<StateId> states) {
    llvm::DenseSet<StateId> seen;
    llvm::erase_if(states, [&](StateId state) { return !seen.insert(state).second; });
    for (size_t next = 0; next < states.size(); ++next) {
      budget.spend(1 + leaving[states[next]].size());
      for (uint32_t index : leaving[states[next]])
        if (const Transition &move = machine.graph.transitions[index];
            isUnseen(move) && seen.insert(move.target).second)
          states.push_back(move.target);
    }
    llvm::sort(states);
    return knowledge.intern(std::move(states));
  }

  Groups groupMoves(StateId source) const {
    Groups groups;
    for (StateId state : knowledge[source])
      for (uint32_t index : leaving[state])
        if (const Transition &move = machine.graph.transitions[index]; !isUnseen(move))
          groups[{move.letter, countOf(move)}].push_back(&move);
    return groups;
  }

  /// Looks at the moves for one answer to whether the counter is zero.
  Confusion findConfusion(const Groups &groups, Count impossible) const {
    Confusion confusion;
    size_t groupCount = 0;
    bool onlyReads = true;
    bool repeatsLetter = false;
    LetterId last;
    for (const auto &[key, moves] : groups) {
      if (key.second == impossible)
        continue;
      ++groupCount;
      onlyReads &= machine.reads(*moves.front());
      repeatsLetter |= std::exchange(last, key.first) == key.first;
      llvm::append_range(confusion.moves, moves);
    }
    return groupCount > 1 && (!onlyReads || repeatsLetter) ? confusion : Confusion();
  }

  void addMove(StateId source, LetterId letter, Count count, const Moves &moves) {
    std::vector<StateId> targets;
    for (const Transition *move : moves)
      targets.push_back(move->target);
    Transition step{source, close(std::move(targets)), letter};
    const SymbolId unit(0);
    if (count != Count::Keep)
      result.graph.symbols.resize(1);
    if (count == Count::Up)
      step.pushed = {unit};
    if ((step.pops = count == Count::Down || count == Count::IfZero))
      step.top = count == Count::Down ? unit : SymbolId();
    result.graph.transitions.push_back(std::move(step));
  }

  const Machine &machine;
  llvm::function_ref<Count(const Transition &)> countOf;
  Budget &budget;
  IdVector<StateId, std::vector<uint32_t>> leaving;
  Interner<StateId, std::vector<StateId>> knowledge;
  Machine result;
};

} // namespace

llvm::Expected<std::variant<Machine, Confusion>>
observe(const Machine &machine, llvm::function_ref<Count(const Transition &)> countOf,
        Budget &budget) {
  return Observer(machine, countOf, budget).run();
}

} // namespace caretaker
