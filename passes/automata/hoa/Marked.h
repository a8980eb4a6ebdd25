#pragma once

#include "automata/Automaton.h"

namespace caretaker {

/// Bit i is set if an edge is in acceptance set i.
using Marks = uint64_t;

/// A positive Boolean formula over `Inf` and `Fin`. Operands come before the node that uses them,
/// and the last node is the whole.
struct MarkCondition {
  enum class Kind : uint8_t { True, False, Inf, Fin, And, Or };
  struct Node {
    Kind kind;
    /// For `Inf` and `Fin`, a set, and whether it is the edges outside it that count.
    uint32_t set = 0;
    bool isComplemented = false;
    uint32_t left = 0, right = 0;
  };
  std::vector<Node> nodes;
};

/// An automaton as HOA has it, with marks on edges and states.
struct MarkedAutomaton {
  /// Its priorities mean nothing.
  Automaton structure;
  std::vector<Marks> edgeMarks;
  IdVector<StateId, Marks> stateMarks;
  MarkCondition condition;
};

/// The same words with Büchi or parity acceptance on states; nothing if that takes more than
/// `mostMoves` moves. It keeps determinism, and if it can, the states.
std::optional<Automaton> withPriorities(const MarkedAutomaton &marked, size_t mostMoves);

} // namespace caretaker
