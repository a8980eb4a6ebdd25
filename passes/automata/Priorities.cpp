#include "automata/Priorities.h"

#include "support/Components.h"

#include <llvm/ADT/DenseSet.h>

#include <array>

namespace caretaker {
namespace {

/// Closes the gaps between priorities, which is right for any paths at all.
void packPriorities(Automaton &automaton) {
  std::vector<Priority> used = prioritiesOf(automaton), packed;
  llvm::sort(used);
  for (Priority priority : used) {
    Priority last = packed.empty() ? 0 : packed.back();
    packed.push_back(last + ((last ^ priority) & 1));
  }
  for (Automaton::State &state : automaton.states)
    state.priority = packed[llvm::lower_bound(used, state.priority) - used.begin()];
}

} // namespace

Graph moveGraph(const Automaton &automaton) {
  Graph graph(automaton.states.size());
  for (const Transition &move : automaton.transitions)
    graph[move.source.index()].push_back(move.target.index());
  return graph;
}

std::vector<Priority> prioritiesOf(const Automaton &automaton) {
  std::vector<Priority> priorities;
  for (const Automaton::State &state : automaton.states)
    priorities.push_back(state.priority);
  return priorities;
}

size_t countPriorities(const Automaton &automaton) {
  std::vector<Priority> priorities = prioritiesOf(automaton);
  return llvm::DenseSet<Priority>(priorities.begin(), priorities.end()).size();
}

void markBackwards(const Graph &graph, std::vector<bool> &isMarked) {
  Graph reversed(graph.size());
  std::vector<uint32_t> pending;
  for (uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    for (uint32_t target : graph[vertex])
      reversed[target].push_back(vertex);
    if (isMarked[vertex])
      pending.push_back(vertex);
  }
  for (size_t next = 0; next < pending.size(); ++next)
    for (uint32_t source : reversed[pending[next]])
      if (!isMarked[source]) {
        isMarked[source] = true;
        pending.push_back(source);
      }
}

PriorityAnalysis analyzePriorities(const Graph &graph, llvm::ArrayRef<Priority> priorities,
                                   Budget &budget) {
  const size_t size = graph.size();
  // New priorities that start at 0, and that start at 1. They only grow as components shrink.
  std::array<std::vector<Priority>, 2> from{std::vector<Priority>(size, 0),
                                            std::vector<Priority>(size, 1)};
  std::vector<bool> decides(size);
  Graph rest = graph;
  size_t work = size;
  for (const std::vector<uint32_t> &targets : graph)
    work += targets.size();
  constexpr size_t visitsPerStep = 16;
  for (bool hasCycle = true; hasCycle && budget.spend(1 + work / visitsPerStep);) {
    Components components =
        findComponents(size, [&](uint32_t vertex) { return llvm::ArrayRef(rest[vertex]); });
    std::vector<Priority> least(components.isCyclic.size(), UINT32_MAX);
    for (uint32_t vertex = 0; vertex < size; ++vertex)
      least[components.componentOf[vertex]] =
          std::min(least[components.componentOf[vertex]], priorities[vertex]);
    hasCycle = false;
    for (uint32_t vertex = 0; vertex < size; ++vertex) {
      uint32_t component = components.componentOf[vertex];
      if (components.isCyclic[component]) {
        hasCycle = true;
        for (std::vector<Priority> &fresh : from)
          fresh[vertex] += (fresh[vertex] ^ least[component]) & 1;
        decides[vertex] = priorities[vertex] == least[component];
      }
      if (!components.isCyclic[component] || decides[vertex])
        rest[vertex].clear();
    }
  }
  bool startsAtOne = size > 0 && *llvm::max_element(from[1]) <= *llvm::max_element(from[0]);
  return {std::move(decides), std::move(from[startsAtOne])};
}

void useFewestPriorities(Automaton &automaton, const Graph &graph, Budget &budget) {
  if (automaton.acceptance != Acceptance::Parity)
    return;
  std::vector<Priority> fewest = analyzePriorities(graph, prioritiesOf(automaton), budget).fewest;
  if (budget.exhausted())
    return packPriorities(automaton);
  for (StateId state : automaton.states.ids())
    automaton.states[state].priority = fewest[state.index()];
}

} // namespace caretaker
