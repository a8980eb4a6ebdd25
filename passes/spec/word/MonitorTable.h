#pragma once

#include "spec/word/Letters.h"

#include <llvm/ADT/DenseMap.h>

#include <optional>

namespace caretaker {

/// The moves of a monitor that programs' words can reach. The violated state has none, and a move
/// into it pushes no symbol.
struct MonitorTable {
  struct Row {
    StateId state;
    LetterId letter;
    /// Only for a return.
    SymbolId top;
    Successor next;

    friend auto operator<=>(const Row &, const Row &) = default;
  };

  static constexpr StateId violated{0};
  StateId initial;
  size_t stateCount = 1;
  size_t symbolCount = 0;
  /// Ascending.
  std::vector<Row> rows;

  /// The move, if there is one.
  const Successor *find(StateId state, LetterId letter, SymbolId top = {}) const;
};

/// Nothing if the budget ends first.
std::optional<MonitorTable> tabulate(Monitor &monitor, const WordAlphabet &alphabet,
                                     Budget &budget);

/// Completes a table. Where it has no row, which no program's word comes to, the monitor does as it
/// would with another symbol on top, or else stays. The alphabet must outlive it.
std::unique_ptr<Monitor> asMonitor(const MonitorTable &table, const Alphabet &alphabet);

} // namespace caretaker
