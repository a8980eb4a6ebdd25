#pragma once

#include "automata/Automaton.h"
#include "support/Budget.h"

#include <memory>

namespace caretaker {

/// A visibly pushdown transition structure with priorities, built on demand. It may be partial and
/// nondeterministic. The constructions of this folder are chained through it; what its priorities
/// mean (finite words, parity, stair parity) is for each of them to say. They charge `budget`.
class ParityVpa {
public:
  virtual ~ParityVpa() = default;

  virtual const Alphabet &alphabet() const = 0;
  virtual llvm::SmallVector<StateId> initialStates() = 0;
  /// Appends the successors. Only a return looks at `top`, where none is the empty stack.
  virtual void read(StateId state, LetterId letter, SymbolId top,
                    llvm::SmallVectorImpl<Successor> &out) = 0;
  virtual Priority priority(StateId state) = 0;
};

using LazyVpa = std::unique_ptr<ParityVpa>;

// Changes of interface. An accepting state is one of even priority.

LazyVpa viewOf(BuchiVpa &automaton);
LazyVpa viewOf(StairVpa &automaton);
LazyVpa viewOf(std::unique_ptr<BuchiVpa> automaton);
LazyVpa viewOf(std::unique_ptr<StairVpa> automaton);
std::unique_ptr<BuchiVpa> withBuchiInterface(LazyVpa automaton);
/// The automaton must be deterministic. Its missing moves lead to a sink of priority 1.
std::unique_ptr<StairVpa> withStairInterface(LazyVpa automaton);

/// Turns parity or stair parity acceptance into Büchi acceptance, by guessing the priority that
/// decides and the calls that stay open.
LazyVpa guessAcceptance(LazyVpa automaton, bool isStair, Budget &budget);

/// Turns parity into stair parity acceptance, and keeps determinism: a return shows the least
/// priority since its call (Fridman, Formats of Winning Strategies, Lemma 7).
LazyVpa liftOntoStair(LazyVpa automaton, Budget &budget);

/// Deterministic, with stair parity acceptance, from Büchi acceptance.
LazyVpa determinizeBuchi(LazyVpa automaton, Budget &budget);
/// Deterministic, for finite words.
LazyVpa determinizeFinite(LazyVpa automaton, Budget &budget);

/// How a product accepts.
enum class Conjunction : uint8_t {
  /// Where both are final at once: right for finite words, and if either is weak.
  AtOnce,
  /// Where both have been final since it last did: right for Büchi acceptance.
  InTurn,
};

/// Both must have one alphabet.
LazyVpa intersect(LazyVpa left, LazyVpa right, Conjunction conjunction, Budget &budget);

/// Lists what some word reaches, as a visibly pushdown automaton. It has an initial state even if
/// the lazy one has none.
llvm::Expected<Automaton> listReachable(ParityVpa &automaton, Acceptance acceptance, bool isStair,
                                        Budget &budget);

} // namespace caretaker
