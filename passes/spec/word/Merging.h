#pragma once

#include "spec/word/MonitorTable.h"

namespace caretaker {

/// Shrinks a monitor by identifying states and symbols. It never changes what the monitor says of
/// a program's word. Smallest monitors are NP-hard to find, so it merges greedily; for a rule that
/// needs no stack, that leaves one symbol and about the states of the minimal finite automaton.
class Merging {
public:
  using Pairs = std::vector<std::pair<uint32_t, uint32_t>>;

  /// Stops merging, harmlessly, when the budget ends.
  Merging(const MonitorTable &table, Budget &budget);

  /// Identifies the pairs of states and of symbols, and all that this entails, unless that would
  /// change an answer. Success thus proves that the states of each pair have the same future.
  bool tryMerging(const Pairs &statePairs, const Pairs &symbolPairs = {});
  void mergeGreedily();
  MonitorTable result() const;

private:
  /// Each element's parent in a union-find forest whose roots are the least of their sets.
  using Forest = std::vector<uint32_t>;

  void separateStates();

  Budget &budget;
  StateId initial;
  /// Between roots, without repeats.
  std::vector<MonitorTable::Row> rows;
  Forest states, symbols;
  /// States of different blocks are told apart by a word without returns.
  std::vector<uint32_t> blockOf;
};

} // namespace caretaker
