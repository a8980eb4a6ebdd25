#pragma once

#include "automata/lazy/ParityVpa.h"
#include "support/Interner.h"

namespace caretaker {

/// The frame of a construction that runs another automaton, and keeps a note beside each of its
/// states and symbols. A note needs `==` and `hash_value`.
template <class StateNote, class SymbolNote> class Annotated : public ParityVpa {
public:
  Annotated(LazyVpa inner, Budget &budget) : inner(std::move(inner)), budget(budget) {}

  const Alphabet &alphabet() const final { return inner->alphabet(); }

  llvm::SmallVector<StateId> initialStates() final {
    llvm::SmallVector<StateId> initial;
    for (StateId state : inner->initialStates())
      initial.push_back(states.intern({state, start(state)}));
    return initial;
  }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) final {
    LetterKind kind = alphabet()[letter].kind;
    const auto *popped = kind == LetterKind::Return && top ? &symbols[top] : nullptr;
    if (popped && !popped->first)
      return;
    llvm::SmallVector<Successor, 4> next;
    inner->read(states[state].first, letter, popped ? popped->first : SymbolId(), next);
    for (Successor successor : next) {
      auto emit = [&](StateNote note, std::optional<SymbolNote> saved) {
        budget.spend();
        SymbolId pushed;
        if (kind == LetterKind::Call)
          pushed =
              symbols.intern({saved ? successor.pushed : SymbolId(), saved.value_or(SymbolNote{})});
        out.push_back({states.intern({successor.target, std::move(note)}), pushed});
      };
      advance({states[state].first, states[state].second, letter, kind, successor.target,
               popped ? &popped->second : nullptr},
              emit);
    }
  }

  Priority priority(StateId state) final {
    return priorityOf(states[state].first, states[state].second);
  }

protected:
  /// A move of the other automaton.
  struct Taken {
    StateId source;
    const StateNote &note;
    LetterId letter;
    LetterKind kind;
    StateId target;
    /// What its call saved, for a return that has one.
    const SymbolNote *popped;
  };
  /// Takes the target's note, and what a call saves. A call that saves nothing cannot return.
  using Emit = llvm::function_ref<void(StateNote, std::optional<SymbolNote>)>;

  virtual StateNote start(StateId state) = 0;
  /// Emits once for each way to follow the move.
  virtual void advance(const Taken &move, Emit emit) = 0;
  virtual Priority priorityOf(StateId state, const StateNote &note) = 0;

  LazyVpa inner;

private:
  Budget &budget;
  Interner<StateId, std::pair<StateId, StateNote>> states;
  Interner<SymbolId, std::pair<SymbolId, SymbolNote>> symbols;
};

} // namespace caretaker
