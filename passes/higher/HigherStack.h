#pragma once

#include "higher/StackMachine.h"

namespace caretaker {

/// A stack of any level, held flat. A stack of level 1 is a row of symbols, and one of level J a
/// non-empty row of stacks of level J-1. It starts empty. A copy costs the size of what it copies.
class HigherStack {
public:
  explicit HigherStack(uint32_t level) : starts(level + 1) {}

  /// Takes the move's effect if the stack allows it, and else stays as it is.
  bool apply(const MachineMove &move);

  /// The top of the topmost level-1 stack, or none.
  SymbolId top() const;
  /// The number of symbols and of borders between stacks.
  size_t size() const { return cells.size(); }
  /// As in `[[A B] [A]]`, with the tops on the right.
  std::string spell(const StackMachine &machine) const;

  bool operator==(const HigherStack &other) const { return cells == other.cells; }

private:
  /// A symbol, or where `level` is 2 or more, the border between two members of such a stack.
  struct Cell {
    uint32_t level = 1;
    SymbolId symbol;
    bool operator==(const Cell &) const = default;
  };

  /// Where the topmost stack of that level starts.
  size_t startOf(uint32_t level) const;
  /// Whether the topmost stack of that level has several members.
  bool hasSeveral(uint32_t level) const { return startOf(level - 1) > startOf(level); }
  bool topEqualsNext(uint32_t level) const;
  void append(Cell cell);
  void truncate(size_t size);

  std::vector<Cell> cells;
  /// For each level, the positions that follow its borders.
  std::vector<std::vector<size_t>> starts;
};

} // namespace caretaker
