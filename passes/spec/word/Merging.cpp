#include "spec/word/Merging.h"

#include <numeric>

namespace caretaker {
namespace {

using Row = MonitorTable::Row;

/// Looking a row up is far cheaper than a step of the budget.
constexpr size_t rowsPerStep = 8;

uint32_t rootOf(std::vector<uint32_t> &forest, uint32_t element) {
  while (forest[element] != element)
    element = forest[element] = forest[forest[element]];
  return element;
}

template <class Tag> Id<Tag> rootOf(std::vector<uint32_t> &forest, Id<Tag> element) {
  return element ? Id<Tag>(rootOf(forest, element.index())) : element;
}

/// Returns whether they were apart.
bool join(std::vector<uint32_t> &forest, uint32_t left, uint32_t right) {
  left = rootOf(forest, left);
  right = rootOf(forest, right);
  forest[std::max(left, right)] = std::min(left, right);
  return left != right;
}

/// Numbers the roots in order.
std::vector<uint32_t> numberRoots(std::vector<uint32_t> forest, size_t &count) {
  count = 0;
  for (uint32_t element = 0; element < forest.size(); ++element)
    forest[element] = forest[element] == element ? count++ : forest[forest[element]];
  return forest;
}

} // namespace

Merging::Merging(const MonitorTable &table, Budget &budget)
    : budget(budget), initial(table.initial), rows(table.rows), states(table.stateCount),
      symbols(table.symbolCount), blockOf(table.stateCount, 1) {
  std::iota(states.begin(), states.end(), 0);
  std::iota(symbols.begin(), symbols.end(), 0);
  blockOf[MonitorTable::violated.index()] = 0;
  separateStates();
}

void Merging::separateStates() {
  for (size_t count = 0; budget.spend(rows.size() / rowsPerStep);) {
    std::vector<std::vector<uint32_t>> signatures;
    for (uint32_t block : blockOf)
      signatures.push_back({block});
    for (const Row &row : rows)
      if (!row.top)
        signatures[row.state.index()].push_back(blockOf[row.next.target.index()]);
    Interner<Id<Merging>, std::vector<uint32_t>> blocks;
    for (size_t state = 0; state < blockOf.size(); ++state)
      blockOf[state] = blocks.intern(std::move(signatures[state])).index();
    if (std::exchange(count, blocks.size()) == blocks.size())
      return;
  }
}

bool Merging::tryMerging(const Pairs &statePairs, const Pairs &symbolPairs) {
  Forest newStates = states, newSymbols = symbols;
  bool changed = false;
  for (auto [left, right] : statePairs) {
    if (blockOf[left] != blockOf[right])
      return false;
    changed |= join(newStates, left, right);
  }
  for (auto [left, right] : symbolPairs)
    changed |= join(newSymbols, left, right);
  if (!changed)
    return true;

  std::vector<Row> newRows;
  llvm::DenseMap<std::tuple<StateId, LetterId, SymbolId>, uint32_t> rowOf;
  while (std::exchange(changed, false)) {
    if (!budget.spend(1 + rows.size() / rowsPerStep))
      return false;
    rowOf.clear();
    newRows.clear();
    for (const Row &old : rows) {
      Row row{rootOf(newStates, old.state),
              old.letter,
              rootOf(newSymbols, old.top),
              {rootOf(newStates, old.next.target), rootOf(newSymbols, old.next.pushed)}};
      auto [found, isNew] = rowOf.try_emplace({row.state, row.letter, row.top}, newRows.size());
      if (isNew) {
        newRows.push_back(row);
        continue;
      }
      Successor rival = newRows[found->second].next;
      if (blockOf[rival.target.index()] != blockOf[row.next.target.index()])
        return false;
      changed |= join(newStates, rival.target.index(), row.next.target.index());
      if (rival.pushed)
        changed |= join(newSymbols, rival.pushed.index(), row.next.pushed.index());
    }
  }
  states = std::move(newStates);
  symbols = std::move(newSymbols);
  rows = std::move(newRows);
  return true;
}

void Merging::mergeGreedily() {
  Pairs allSymbols;
  for (uint32_t symbol = 1; symbol < symbols.size(); ++symbol)
    allSymbols.emplace_back(0, symbol);
  tryMerging({}, allSymbols);

  auto mergeEach = [&](const Forest &forest, auto tryPair) {
    for (uint32_t later = 1; later < forest.size() && budget.spend(later / rowsPerStep); ++later)
      for (uint32_t earlier = 0; earlier < later && forest[later] == later; ++earlier)
        if (forest[earlier] == earlier && !budget.exhausted())
          tryPair(earlier, later);
  };
  mergeEach(states, [&](uint32_t left, uint32_t right) {
    if (blockOf[left] == blockOf[right])
      tryMerging({{left, right}});
  });
  mergeEach(symbols, [&](uint32_t left, uint32_t right) { tryMerging({}, {{left, right}}); });
}

MonitorTable Merging::result() const {
  MonitorTable table;
  std::vector<uint32_t> stateNumbers = numberRoots(states, table.stateCount);
  std::vector<uint32_t> symbolNumbers = numberRoots(symbols, table.symbolCount);
  auto state = [&](StateId old) { return StateId(stateNumbers[old.index()]); };
  auto symbol = [&](SymbolId old) { return old ? SymbolId(symbolNumbers[old.index()]) : old; };
  table.initial = state(initial);
  for (const Row &row : rows)
    table.rows.push_back({state(row.state),
                          row.letter,
                          symbol(row.top),
                          {state(row.next.target), symbol(row.next.pushed)}});
  llvm::sort(table.rows);
  return table;
}

} // namespace caretaker
