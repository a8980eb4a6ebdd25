#pragma once

#include "automata/Alphabet.h"
#include "automata/PushdownSystem.h"

namespace caretaker {

/// Where a letter leads, and for a call, the symbol that it pushes.
struct Successor {
  StateId target;
  SymbolId pushed;
  friend auto operator<=>(const Successor &, const Successor &) = default;
};

/// A nondeterministic Büchi visibly pushdown automaton, built on demand. It accepts a word on which
/// some run is in an accepting state infinitely often. States and symbols are numbered densely.
class BuchiVpa {
public:
  virtual ~BuchiVpa() = default;

  virtual const Alphabet &alphabet() const = 0;
  virtual llvm::SmallVector<StateId> initialStates() = 0;
  /// Appends the successors. Only a return looks at `top`, where none is the empty stack.
  virtual void read(StateId state, LetterId letter, SymbolId top,
                    llvm::SmallVectorImpl<Successor> &out) = 0;
  virtual bool isAccepting(StateId state) = 0;
};

/// A deterministic and complete visibly pushdown transition structure, built on demand.
class DeterministicVpa {
public:
  virtual ~DeterministicVpa() = default;

  virtual const Alphabet &alphabet() const = 0;
  virtual StateId initial() = 0;
  /// Only a return looks at `top`, where none is the empty stack.
  virtual Successor read(StateId state, LetterId letter, SymbolId top) = 0;
};

/// Everywhere inside caretaker the least priority decides, and even is good.
using Priority = uint32_t;

/// Accepts a word if the least priority that recurs on its stair is even. The stair is the
/// positions below which the stack never sinks again.
class StairVpa : public DeterministicVpa {
public:
  virtual Priority priority(StateId state) = 0;
};

/// Recognises bad prefixes: it is violated, for good, once no continuation could be accepted.
class Monitor : public DeterministicVpa {
public:
  virtual bool isViolated(StateId state) = 0;
};

} // namespace caretaker
