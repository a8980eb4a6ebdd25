#pragma once

#include "higher/StackMachine.h"

namespace caretaker {

/// What a pop hands to the frame below: all of the state that the push did not save.
using ExitId = Id<struct ExitTag>;

/// Whether Eve likes seeing `first` at least as much as seeing `second`.
constexpr bool isAsGood(Priority first, Priority second) {
  return first == second || (first < second ? first % 2 == 0 : second % 2 == 1);
}

/// Keeps reports of progress cheap, and a few milliseconds apart.
constexpr size_t stepsBetweenReports = 4096;

struct NestedMove {
  MoveKind kind = MoveKind::Internal;
  /// The stack that a push or a pop uses, from 1 for the innermost.
  uint32_t level = 0;
  /// Where an internal move or a push leads.
  StateId target;
  /// What a push saves.
  SymbolId saved;
  /// What a pop hands back.
  ExitId exit;
  /// Only internal moves have labels.
  LabelId label;

  static NestedMove step(StateId target, LabelId label = {}) {
    return {MoveKind::Internal, 0, target, {}, {}, label};
  }
  static NestedMove push(uint32_t level, StateId target, SymbolId saved) {
    return {MoveKind::Push, level, target, saved, {}, {}};
  }
  static NestedMove pop(uint32_t level, ExitId exit) {
    return {MoveKind::Pop, level, {}, {}, exit, {}};
  }
};

/// A game on one stack for each level, made on demand. A push also saves the stacks of all lower
/// levels, and the matching pop puts them back. Higher-order stacks and chains of automata are both
/// of this shape. Eve wins if the least priority that recurs is even; a player without a move
/// loses.
///
/// No move sees a stack, so states carry the tops, and know when a stack is empty: a pop is never
/// offered then.
class NestedArena {
public:
  virtual ~NestedArena() = default;

  virtual uint32_t levels() const = 0;
  virtual StateId initial() = 0;
  /// A question asked twice gets the same answer in the same order.
  virtual llvm::SmallVector<NestedMove, 4> moves(StateId state) = 0;
  /// Where a pop leads.
  virtual StateId resume(uint32_t level, SymbolId saved, ExitId exit) = 0;
  virtual Player owner(StateId state) = 0;
  virtual Priority priority(StateId) { return noPriority; }
  /// Whether the priorities between a push of this level and its pop do not count. If so, the same
  /// must hold of all higher levels.
  virtual bool isStair(uint32_t /*level*/) const { return false; }
};

} // namespace caretaker
