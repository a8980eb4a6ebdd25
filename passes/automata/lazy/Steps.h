#pragma once

#include "automata/lazy/ParityVpa.h"

namespace caretaker {

/// Any pushdown automaton, seen as a visibly pushdown one. A letter of the view is a letter or
/// nothing, together with what the move does to the stack. A move that pushes several symbols takes
/// several steps. A visibly pushdown automaton keeps its alphabet.
///
/// The view's runs are the automaton's, with the same stair, and it is deterministic if the
/// automaton is. So a construction on visibly pushdown automata serves for all.
class Steps {
public:
  explicit Steps(const Automaton &automaton);

  const Alphabet &alphabet() const { return letters; }
  /// What a letter of the view reads; none for nothing.
  LetterId reads(LetterId step) const { return read[step]; }

  /// The view with the automaton's own priorities. It does not need this object. If only pops look
  /// at the stack, and they push nothing, states and symbols keep their ids.
  LazyVpa view(Budget &budget) const;
  /// A view with Büchi acceptance, where even priorities are final. For finite words, and if the
  /// automaton is weak, that is the plain view.
  LazyVpa buchiView(Budget &budget) const;

  /// Gives an automaton over the view's letters the original ones.
  Automaton restore(Automaton automaton) const;
  /// Lists an automaton over the view's letters, and restores it.
  llvm::Expected<Automaton> list(ParityVpa &automaton, Acceptance acceptance, bool isStair,
                                 Budget &budget) const;

private:
  struct Table;
  class View;
  std::shared_ptr<const Table> table;
  Alphabet letters;
  IdVector<LetterId, LetterId> read;
};

} // namespace caretaker
