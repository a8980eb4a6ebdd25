#include "automata/MergeStates.h"

#include "automata/Reduce.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

/// Congruence closure that can be undone. Its elements are the states, the symbols after them, and
/// last the empty stack.
class Merger {
public:
  Merger(const StairGraph &graph, Budget &budget)
      : graph(graph), budget(budget), stateCount(graph.automaton.states.size()),
        bottom(stateCount + graph.automaton.symbols.size()), rows(stateCount), uses(bottom + 1) {
    llvm::append_range(parents, llvm::seq<uint32_t>(0, bottom + 1));
    sizes.assign(bottom + 1, 1);
    for (StateId state : graph.automaton.states.ids())
      rows[state.index()].shape = {graph.automaton.states[state].priority};
    for (const Transition &move : graph.automaton.transitions) {
      if (move.pops)
        continue;
      Row &row = rows[move.source.index()];
      row.shape.push_back(move.letter.index());
      row.results.push_back(move.target.index());
      if (!move.pushed.empty())
        row.results.push_back(elementOf(move.pushed[0]));
    }
    addPops(graph.automaton.initial[0], {});
    for (const std::vector<StairGraph::Edge> &calls : graph.calls)
      for (const StairGraph::Edge &call : calls)
        addPops(call.target, call.symbol);
  }

  Automaton run() {
    Interner<LabelId, std::vector<uint32_t>> shapes;
    std::vector<std::vector<uint32_t>> candidates(stateCount + 1);
    for (uint32_t element = 0; element < bottom && !budget.exhausted(); ++element) {
      std::vector<uint32_t> &earlier =
          candidates[element < stateCount ? shapes.intern(rows[element].shape).index()
                                          : stateCount];
      if (llvm::none_of(earlier, [&](uint32_t other) { return tryMerging(other, element); }))
        earlier.push_back(element);
    }
    IdVector<StateId, StateId> states;
    IdVector<SymbolId, SymbolId> symbols;
    for (uint32_t element = 0; element < bottom; ++element)
      if (element < stateCount)
        states.emplace_back(find(element));
      else
        symbols.emplace_back(find(element) - stateCount);
    return quotient(graph.automaton, states, symbols);
  }

private:
  /// Two rows can be merged if they have one shape and their results can be, one by one.
  struct Row {
    std::vector<uint32_t> shape, results;
  };
  using Pair = std::pair<uint32_t, uint32_t>;
  struct Pop {
    Pair head;
    Row row;
  };
  struct Join {
    uint32_t child;
    size_t parentUses;
  };

  uint32_t elementOf(SymbolId symbol) const {
    return symbol ? stateCount + symbol.index() : bottom;
  }

  /// Notes what the states of a frame do on its symbol, even where that is nothing.
  void addPops(StateId entry, SymbolId symbol) {
    for (StateId state : graph.frameOf(entry)) {
      Pop pop{{state.index(), elementOf(symbol)}, {}};
      if (!popAt.try_emplace(pop.head, pops.size()).second)
        continue;
      for (const StairGraph::Edge &edge : graph.returnsOf(state, symbol)) {
        pop.row.shape.push_back(edge.letter.index());
        pop.row.results.push_back(edge.target.index());
      }
      uses[pop.head.first].push_back(pops.size());
      uses[pop.head.second].push_back(pops.size());
      pops.push_back(std::move(pop));
    }
  }

  uint32_t find(uint32_t element) const {
    while (parents[element] != element)
      element = parents[element];
    return element;
  }

  bool match(const Row &left, const Row &right) {
    if (left.shape != right.shape)
      return false;
    for (auto [one, other] : llvm::zip(left.results, right.results))
      pending.emplace_back(one, other);
    return true;
  }

  bool join(uint32_t parent, uint32_t child) {
    if (sizes[parent] < sizes[child])
      std::swap(parent, child);
    if (!budget.spend(1 + uses[child].size() / 4) ||
        (parent < stateCount && !match(rows[parent], rows[child])))
      return false;
    joins.push_back({child, uses[parent].size()});
    parents[child] = parent;
    sizes[parent] += sizes[child];
    for (uint32_t use : uses[child]) {
      Pair head{find(pops[use].head.first), find(pops[use].head.second)};
      auto [slot, isNew] = popAt.try_emplace(head, use);
      if (isNew) {
        newHeads.push_back(head);
        uses[parent].push_back(use);
      } else if (!match(pops[slot->second].row, pops[use].row)) {
        return false;
      }
    }
    return true;
  }

  bool tryMerging(uint32_t first, uint32_t second) {
    joins.clear();
    newHeads.clear();
    pending = {{first, second}};
    for (size_t next = 0; next < pending.size(); ++next) {
      uint32_t one = find(pending[next].first), other = find(pending[next].second);
      if (one == other || join(one, other))
        continue;
      for (Pair head : newHeads)
        popAt.erase(head);
      for (Join undone : llvm::reverse(joins)) {
        uint32_t parent = std::exchange(parents[undone.child], undone.child);
        sizes[parent] -= sizes[undone.child];
        uses[parent].resize(undone.parentUses);
      }
      return false;
    }
    return true;
  }

  const StairGraph &graph;
  Budget &budget;
  uint32_t stateCount, bottom;
  std::vector<uint32_t> parents, sizes;
  std::vector<Row> rows;
  std::vector<Pop> pops;
  /// For the root of each class, the pops whose head has one of its members.
  std::vector<std::vector<uint32_t>> uses;
  llvm::DenseMap<Pair, uint32_t> popAt;

  std::vector<Pair> pending, newHeads;
  std::vector<Join> joins;
};

} // namespace

Automaton mergeStates(const StairGraph &graph, Budget &budget) {
  return Merger(graph, budget).run();
}

} // namespace caretaker
