#include "automata/Reduce.h"

#include "automata/MergeStates.h"
#include "automata/lazy/Steps.h"
#include "support/Components.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// Reduction is optional, so it stops after a few seconds' work.
constexpr uint64_t mostSteps = 5'000'000;

template <class Key> IdVector<Key, Key> identity(size_t size) {
  IdVector<Key, Key> ids;
  for (size_t index = 0; index < size; ++index)
    ids.emplace_back(index);
  return ids;
}

/// What a state or symbol does: its present class, and a set of numbered moves.
using Signature = std::vector<uint32_t>;

/// Sends each element to the first with its signature, and returns whether anything changed.
template <class Key> bool split(IdVector<Key, Key> &classes, IdVector<Key, Signature> signatures) {
  Interner<Key, Signature> distinct;
  IdVector<Key, Key> firsts, before = classes;
  for (Key element : classes.ids()) {
    Signature &signature = signatures[element];
    llvm::sort(signature);
    signature.erase(llvm::unique(signature), signature.end());
    signature.push_back(classes[element].index());
    Key found = distinct.intern(std::move(signature));
    if (found.index() == firsts.size())
      firsts.add(element);
    classes[element] = firsts[found];
  }
  return classes != before;
}

/// The quotient by the coarsest bisimulation. Symbols are alike if each state treats them alike.
Automaton mergeBisimilar(const Automaton &automaton, Budget &budget) {
  IdVector<StateId, StateId> states(automaton.states.size(), StateId(0));
  IdVector<SymbolId, SymbolId> symbols(automaton.symbols.size(), SymbolId(0));
  IdVector<StateId, Signature> priorities;
  for (const Automaton::State &state : automaton.states)
    priorities.add({state.priority});
  split(states, std::move(priorities));

  for (bool changed = true; changed;) {
    if (!budget.spend(1 + (states.size() + automaton.transitions.size()) / 2))
      return automaton;
    Interner<LabelId, llvm::SmallVector<uint32_t, 6>> moves;
    IdVector<StateId, Signature> ofState(states.size());
    IdVector<SymbolId, Signature> ofSymbol(symbols.size());
    for (const Transition &move : automaton.transitions) {
      SymbolId top = move.top.value_or(SymbolId());
      llvm::SmallVector<uint32_t, 6> parts{top ? symbols[top].index() : top.index(),
                                           move.letter.index(), states[move.target].index(),
                                           uint32_t{move.pops} + move.top.has_value()};
      for (SymbolId symbol : move.pushed)
        parts.push_back(symbols[symbol].index());
      ofState[move.source].push_back(moves.intern(parts).index());
      parts[0] = move.source.index();
      if (top)
        ofSymbol[top].push_back(moves.intern(parts).index());
    }
    changed = split(states, std::move(ofState));
    changed |= split(symbols, std::move(ofSymbol));
  }
  return quotient(automaton, states, symbols);
}

auto sizeOf(const Automaton &automaton) {
  return std::tuple(automaton.states.size(), countPriorities(automaton), automaton.symbols.size(),
                    automaton.transitions.size());
}

/// Uses what only the stack tells: which moves can be taken, and which cycles are on the stair.
llvm::Expected<Automaton> reduceByRuns(const Automaton &automaton, Budget &budget) {
  Steps steps(automaton);
  auto graph = StairGraph::of(steps.view(budget), automaton.acceptance, automaton.isStair, budget);
  if (!graph)
    return graph.takeError();
  useFewestPriorities(graph->automaton,
                      automaton.isStair ? graph->graph() : moveGraph(graph->automaton), budget);
  Automaton merged = isDeterministic(automaton) ? mergeStates(*graph, budget) : graph->automaton;
  return trim(steps.restore(std::move(merged)));
}

} // namespace

Automaton quotient(const Automaton &automaton, const IdVector<StateId, StateId> &states,
                   const IdVector<SymbolId, SymbolId> &symbols) {
  Automaton result = automaton;
  result.states.clear();
  result.symbols.clear();
  result.initial.clear();
  IdVector<StateId, StateId> newState(states.size());
  for (StateId state : states.ids())
    if (states[state] == state)
      newState[state] = result.states.add(automaton.states[state]);
  for (StateId state : automaton.initial)
    if (states[state])
      result.initial.push_back(newState[states[state]]);

  llvm::erase_if(result.transitions, [&](const Transition &move) {
    return !states[move.source] || !states[move.target];
  });
  IdVector<SymbolId, SymbolId> newSymbol(symbols.size());
  for (Transition &move : result.transitions)
    for (SymbolId &symbol : move.pushed) {
      SymbolId &renamed = newSymbol[symbols[symbol]];
      symbol = renamed ? renamed : renamed = result.symbols.add(automaton.symbols[symbols[symbol]]);
    }
  llvm::erase_if(result.transitions, [&](const Transition &move) {
    return move.top && *move.top && !newSymbol[symbols[*move.top]];
  });
  for (Transition &move : result.transitions) {
    move.source = newState[states[move.source]];
    move.target = newState[states[move.target]];
    if (move.top && *move.top)
      move.top = newSymbol[symbols[*move.top]];
  }
  result.tidy();
  return result;
}

Automaton trim(const Automaton &automaton) {
  Graph graph = moveGraph(automaton), reversed(graph.size());
  for (const Transition &move : automaton.transitions)
    reversed[move.target.index()].push_back(move.source.index());
  std::vector<bool> isReachable(graph.size()), isUseful(graph.size());
  for (StateId state : automaton.initial)
    isReachable[state.index()] = true;
  markBackwards(reversed, isReachable);

  Components components =
      findComponents(graph.size(), [&](uint32_t state) { return llvm::ArrayRef(graph[state]); });
  for (StateId state : automaton.states.ids())
    isUseful[state.index()] = automaton.states[state].isFinal() &&
                              (automaton.acceptance == Acceptance::Finite ||
                               components.isCyclic[components.componentOf[state.index()]]);
  markBackwards(graph, isUseful);

  auto states = identity<StateId>(graph.size());
  for (StateId &state : states)
    if (!isReachable[state.index()] || !isUseful[state.index()])
      state = {};
  return quotient(automaton, states, identity<SymbolId>(automaton.symbols.size()));
}

Automaton reduce(const Automaton &automaton, Budget &budget) {
  Budget effort(std::min(mostSteps, budget.remaining() / 2));
  Automaton best = trim(automaton);
  for (bool shrinks = true; shrinks;) {
    if (!best.isStair)
      useFewestPriorities(best, moveGraph(best), effort);
    auto before = sizeOf(best);
    best = mergeBisimilar(best, effort);
    if (best.usesStack())
      if (auto other = llvm::expectedToOptional(reduceByRuns(best, effort)))
        if (sizeOf(*other) < sizeOf(best) &&
            (best.acceptance != Acceptance::Weak || !findAlternatingMove(*other)))
          best = std::move(*other);
    shrinks = sizeOf(best) < before;
  }
  budget.spend(std::min(effort.spent(), budget.remaining() / 2));
  return best;
}

} // namespace caretaker
