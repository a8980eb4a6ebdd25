#include "spec/word/MonitorTable.h"

#include <llvm/ADT/DenseSet.h>

#include <deque>

namespace caretaker {
namespace {

class Tabulator {
public:
  Tabulator(Monitor &monitor, const WordAlphabet &alphabet, Budget &budget)
      : monitor(monitor), alphabet(alphabet), budget(budget) {}

  std::optional<MonitorTable> run() {
    states.intern(StateId());
    frames.emplace_back();
    table.initial = numberOf(monitor.initial());
    reach(0, table.initial);
    for (; !pending.empty() && !budget.exhausted(); pending.pop_front())
      visit(pending.front().first, pending.front().second);
    if (budget.exhausted())
      return std::nullopt;
    table.stateCount = states.size();
    table.symbolCount = symbols.size();
    llvm::sort(table.rows);
    return std::move(table);
  }

private:
  /// The frames that one symbol and shape open. The first stands for the empty stack.
  struct Frame {
    SymbolId symbol;
    ShapeId shape;
    std::vector<uint32_t> callers;
    std::vector<StateId> exits;
  };

  StateId numberOf(StateId state) {
    return monitor.isViolated(state) ? MonitorTable::violated : states.intern(state);
  }

  Successor read(StateId state, LetterId letter, SymbolId top = {}) {
    budget.spend();
    auto [entry, isNew] = moves.try_emplace({state, letter, top});
    if (isNew) {
      Successor next = monitor.read(states[state], letter, top ? symbols[top] : top);
      entry->second.target = numberOf(next.target);
      if (next.pushed && entry->second.target != MonitorTable::violated)
        entry->second.pushed = symbols.intern(next.pushed);
      table.rows.push_back({state, letter, top, entry->second});
    }
    return entry->second;
  }

  void reach(uint32_t frame, StateId state) {
    if (state != MonitorTable::violated && budget.spend() && reached.insert({frame, state}).second)
      pending.emplace_back(frame, state);
  }

  void visit(uint32_t index, StateId state) {
    for (LetterId letter : alphabet.ends)
      reach(index, read(state, letter).target);
    for (LetterId letter : alphabet.free) {
      Successor next = read(state, letter);
      if (next.pushed)
        call(index, next, alphabet.shapeOf[letter]);
      else
        reach(index, next.target);
    }
    Frame &frame = frames[index];
    if (!frame.symbol)
      return;
    for (LetterId letter : alphabet.returnsOf[frame.shape]) {
      StateId exit = read(state, letter, frame.symbol).target;
      if (!exited.insert({index, exit}).second)
        continue;
      frame.exits.push_back(exit);
      for (uint32_t caller : frame.callers)
        reach(caller, exit);
    }
  }

  void call(uint32_t caller, Successor next, ShapeId shape) {
    auto [entry, isNew] = frameOf.try_emplace({next.pushed, shape}, frames.size());
    uint32_t callee = entry->second;
    if (isNew)
      frames.push_back({next.pushed, shape});
    reach(callee, next.target);
    if (!called.insert({caller, callee}).second)
      return;
    frames[callee].callers.push_back(caller);
    for (StateId exit : frames[callee].exits)
      reach(caller, exit);
  }

  Monitor &monitor;
  const WordAlphabet &alphabet;
  Budget &budget;
  MonitorTable table;
  Interner<StateId, StateId> states;
  Interner<SymbolId, SymbolId> symbols;
  llvm::DenseMap<std::tuple<StateId, LetterId, SymbolId>, Successor> moves;
  std::deque<Frame> frames;
  llvm::DenseMap<std::pair<SymbolId, ShapeId>, uint32_t> frameOf;
  llvm::DenseSet<std::pair<uint32_t, uint32_t>> called;
  llvm::DenseSet<std::pair<uint32_t, StateId>> reached, exited;
  std::deque<std::pair<uint32_t, StateId>> pending;
};

class TableMonitor final : public Monitor {
public:
  TableMonitor(const MonitorTable &table, const Alphabet &letters)
      : letters(letters), start(table.initial) {
    for (size_t state = 0; state < table.stateCount; ++state)
      usual.insert(usual.end(), letters.size(), {StateId(state)});
    for (const MonitorTable::Row &row : table.rows)
      usual[cell(row.state, row.letter)] = row.next;
    for (const MonitorTable::Row &row : table.rows)
      if (usual[cell(row.state, row.letter)] != row.next)
        exceptions[{cell(row.state, row.letter), row.top}] = row.next.target;
    for (size_t index = 0; index < usual.size(); ++index)
      if (letters[LetterId(index % letters.size())].kind == LetterKind::Call &&
          !usual[index].pushed)
        usual[index].pushed = SymbolId(0);
  }

  const Alphabet &alphabet() const override { return letters; }
  StateId initial() override { return start; }
  bool isViolated(StateId state) override { return state == MonitorTable::violated; }

  Successor read(StateId state, LetterId letter, SymbolId top) override {
    size_t index = cell(state, letter);
    if (StateId target = exceptions.lookup({index, top}))
      return {target};
    return usual[index];
  }

private:
  size_t cell(StateId state, LetterId letter) const {
    return state.index() * letters.size() + letter.index();
  }

  const Alphabet &letters;
  StateId start;
  std::vector<Successor> usual;
  llvm::DenseMap<std::pair<size_t, SymbolId>, StateId> exceptions;
};

} // namespace

const Successor *MonitorTable::find(StateId state, LetterId letter, SymbolId top) const {
  auto key = [](const Row &row) { return std::tie(row.state, row.letter, row.top); };
  auto found = llvm::partition_point(
      rows, [&](const Row &row) { return key(row) < std::tie(state, letter, top); });
  return found != rows.end() && key(*found) == std::tie(state, letter, top) ? &found->next
                                                                            : nullptr;
}

std::optional<MonitorTable> tabulate(Monitor &monitor, const WordAlphabet &alphabet,
                                     Budget &budget) {
  return Tabulator(monitor, alphabet, budget).run();
}

std::unique_ptr<Monitor> asMonitor(const MonitorTable &table, const Alphabet &alphabet) {
  return std::make_unique<TableMonitor>(table, alphabet);
}

} // namespace caretaker
