#include "higher/HigherStack.h"

namespace caretaker {

SymbolId HigherStack::top() const { return cells.empty() ? SymbolId() : cells.back().symbol; }

size_t HigherStack::startOf(uint32_t level) const {
  size_t start = 0;
  for (size_t higher = level + 1; higher < starts.size(); ++higher)
    if (!starts[higher].empty())
      start = std::max(start, starts[higher].back());
  return start;
}

bool HigherStack::topEqualsNext(uint32_t level) const {
  size_t start = startOf(level - 1);
  llvm::ArrayRef<Cell> topmost = llvm::ArrayRef(cells).drop_front(start);
  llvm::ArrayRef<Cell> before = llvm::ArrayRef(cells).take_front(start - 1);
  if (before.take_back(topmost.size()) != topmost)
    return false;
  before = before.drop_back(topmost.size());
  return before.empty() || before.back().level >= level;
}

void HigherStack::append(Cell cell) {
  cells.push_back(cell);
  if (cell.level > 1)
    starts[cell.level].push_back(cells.size());
}

void HigherStack::truncate(size_t size) {
  for (; cells.size() > size; cells.pop_back())
    if (cells.back().level > 1)
      starts[cells.back().level].pop_back();
}

bool HigherStack::apply(const MachineMove &move) {
  if (move.top && *move.top != top())
    return false;
  if (move.emptyLevel > 1 && startOf(move.emptyLevel) != cells.size())
    return false;
  bool removes = move.action == LevelAction::Drop || move.action == LevelAction::Uncopy;
  if (removes && !hasSeveral(move.actionLevel))
    return false;

  SymbolId popped = move.pops ? top() : SymbolId();
  if (popped)
    cells.pop_back();
  for (SymbolId symbol : move.pushed)
    append({.symbol = symbol});
  if (move.action == LevelAction::Uncopy && !topEqualsNext(move.actionLevel)) {
    truncate(cells.size() - move.pushed.size());
    if (popped)
      append({.symbol = popped});
    return false;
  }

  if (removes) {
    truncate(startOf(move.actionLevel - 1) - 1);
  } else if (move.action == LevelAction::Copy) {
    size_t start = startOf(move.actionLevel - 1);
    size_t end = cells.size();
    append({.level = move.actionLevel, .symbol = {}});
    for (size_t at = start; at < end; ++at)
      append(cells[at]);
  }
  return true;
}

std::string HigherStack::spell(const StackMachine &machine) const {
  std::string text(machine.level, '[');
  for (const Cell &cell : cells) {
    if (cell.level > 1)
      text += std::string(cell.level - 1, ']') + " " + std::string(cell.level - 1, '[');
    else
      text += (text.back() == '[' ? "" : " ") + machine.symbols[cell.symbol];
  }
  return text + std::string(machine.level, ']');
}

} // namespace caretaker
