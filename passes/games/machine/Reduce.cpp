#include "games/machine/Machine.h"
#include "support/Format.h"
#include "support/Interner.h"

#include <map>

namespace caretaker {
namespace {

using Signature = std::vector<uint32_t>;

void appendEffect(const Transition &move, StateId target, Signature &out) {
  out.insert(out.end(), {move.letter.index(), target.index(), move.pops,
                         static_cast<uint32_t>(move.pushed.size())});
  for (SymbolId symbol : move.pushed)
    out.push_back(symbol.index());
}

void joinSilentMoves(Automaton &graph, Budget &budget) {
  IdVector<StateId, std::vector<uint32_t>> leaving = graph.transitionsBySource();
  auto onlySilentMove = [&](StateId state) -> const Transition * {
    const Transition *move =
        leaving[state].size() == 1 ? &graph.transitions[leaving[state][0]] : nullptr;
    return move && !move->letter && !move->top ? move : nullptr;
  };
  for (Transition &move : graph.transitions) {
    // The count ends a silent loop.
    size_t left = move.letter ? graph.states.size() : 0;
    for (const Transition *next; left > 0 && (next = onlySilentMove(move.target)); --left) {
      budget.spend();
      llvm::append_range(move.pushed, next->pushed);
      move.target = next->target;
    }
  }
  while (const Transition *first = onlySilentMove(graph.initial.front())) {
    if (!first->pushed.empty() || !budget.spend())
      break;
    graph.initial = {first->target};
  }
}

/// Keeps what the initial state reaches, numbered and named in the order in which it is met.
void renumber(Automaton &graph) {
  graph.tidy();
  IdVector<StateId, std::vector<uint32_t>> leaving = graph.transitionsBySource();
  Interner<StateId, StateId> states;
  Interner<SymbolId, SymbolId> symbols;
  Automaton result{.alphabet = std::move(graph.alphabet)};
  result.initial = {states.intern(graph.initial.front())};
  while (result.states.size() < states.size()) {
    StateId source = result.states.add({fmt::format("s{}", result.states.size())});
    for (uint32_t index : leaving[states[source]]) {
      Transition move = std::move(graph.transitions[index]);
      move.source = source;
      move.target = states.intern(move.target);
      if (move.top && *move.top)
        move.top = symbols.intern(*move.top);
      for (SymbolId &symbol : move.pushed)
        symbol = symbols.intern(symbol);
      result.transitions.push_back(std::move(move));
    }
  }
  while (result.symbols.size() < symbols.size())
    result.symbols.add(fmt::format("A{}", result.symbols.size()));
  graph = std::move(result);
}

/// Merges the states that no sequence of moves tells apart, by Moore's refinement.
void mergeStates(Automaton &graph, Budget &budget) {
  IdVector<StateId, std::vector<uint32_t>> leaving = graph.transitionsBySource();
  for (std::vector<uint32_t> &moves : leaving)
    llvm::sort(moves, [&](uint32_t left, uint32_t right) {
      return std::tie(graph.transitions[left].letter, graph.transitions[left].top) <
             std::tie(graph.transitions[right].letter, graph.transitions[right].top);
    });
  IdVector<StateId, StateId> classOf(graph.states.size(), StateId(0));
  for (size_t count = 1, before = 0; count != before;) {
    if (!budget.spend(1 + graph.transitions.size()))
      return;
    Interner<StateId, Signature> classes;
    IdVector<StateId, StateId> refined;
    for (StateId state : graph.states.ids()) {
      Signature signature{classOf[state].index()};
      for (uint32_t index : leaving[state]) {
        const Transition &move = graph.transitions[index];
        signature.push_back(move.top ? move.top->index() + 2 : 0);
        appendEffect(move, classOf[move.target], signature);
      }
      refined.add(classes.intern(std::move(signature)));
    }
    classOf = std::move(refined);
    before = std::exchange(count, classes.size());
  }
  graph.initial = {classOf[graph.initial.front()]};
  for (Transition &move : graph.transitions) {
    move.source = classOf[move.source];
    move.target = classOf[move.target];
  }
}

/// Merges symbols unless some state treats them differently. A state with no move for a symbol
/// never meets it on top, or only where the play ends.
void mergeSymbols(Automaton &graph, Budget &budget) {
  using Uses = std::map<StateId, Signature>;
  IdVector<SymbolId, Uses> uses(graph.symbols.size());
  for (const Transition &move : graph.transitions)
    if (move.top && *move.top)
      appendEffect(move, move.target, uses[*move.top][move.source]);
  IdVector<SymbolId, SymbolId> mergedInto;
  std::vector<SymbolId> kept;
  for (SymbolId symbol : graph.symbols.ids()) {
    auto fits = [&](SymbolId other) {
      return budget.spend() && llvm::all_of(uses[symbol], [&](const Uses::value_type &use) {
               auto rival = uses[other].find(use.first);
               return rival == uses[other].end() || rival->second == use.second;
             });
    };
    auto host = budget.exhausted() ? kept.end() : llvm::find_if(kept, fits);
    mergedInto.add(host == kept.end() ? symbol : *host);
    if (host == kept.end())
      kept.push_back(symbol);
    else
      uses[*host].merge(uses[symbol]);
  }
  for (Transition &move : graph.transitions) {
    if (move.top && *move.top)
      move.top = mergedInto[*move.top];
    for (SymbolId &symbol : move.pushed)
      symbol = mergedInto[symbol];
  }
}

} // namespace

Machine reduce(Machine machine, Budget &budget) {
  Automaton &graph = machine.graph;
  joinSilentMoves(graph, budget);
  renumber(graph);
  for (size_t before = SIZE_MAX; !budget.exhausted();) {
    size_t size = graph.states.size() + graph.symbols.size();
    if (std::exchange(before, size) == size)
      break;
    mergeStates(graph, budget);
    renumber(graph);
    mergeSymbols(graph, budget);
    renumber(graph);
  }
  return machine;
}

} // namespace caretaker
