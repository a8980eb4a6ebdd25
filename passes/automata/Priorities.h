#pragma once

#include "automata/Automaton.h"
#include "support/Budget.h"

namespace caretaker {

/// Each vertex's successors.
using Graph = std::vector<std::vector<uint32_t>>;

/// The graph of an automaton's moves, whatever they do to the stack.
Graph moveGraph(const Automaton &automaton);
std::vector<Priority> prioritiesOf(const Automaton &automaton);

/// Marks every vertex from which a marked one can be reached.
void markBackwards(const Graph &graph, std::vector<bool> &isMarked);

struct PriorityAnalysis {
  /// Whether a vertex has the least priority of some cycle.
  std::vector<bool> decides;
  /// As few priorities as give every cycle the parity that it had. They start at 0 or 1.
  std::vector<Priority> fewest;
};

/// Peels the least priority off each strongly connected component, again and again (Carton and
/// Maceiras). Costs the graph's size times the number of priorities. If that exhausts the budget,
/// the result means nothing.
PriorityAnalysis analyzePriorities(const Graph &graph, llvm::ArrayRef<Priority> priorities,
                                   Budget &budget);

/// Gives a parity automaton the fewest priorities for a graph that has all the cycles that count.
/// If that exhausts the budget, it only closes the gaps between them.
void useFewestPriorities(Automaton &automaton, const Graph &graph, Budget &budget);

/// How many different priorities the states have.
size_t countPriorities(const Automaton &automaton);

} // namespace caretaker
