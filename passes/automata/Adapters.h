#pragma once

#include "automata/Automaton.h"
#include "support/Budget.h"

#include <memory>

namespace caretaker {

/// Tells which of an automaton's letters each letter of another alphabet stands for.
struct LetterMap {
  Alphabet alphabet;
  /// A letter that stands for none is rejected; one that stands for several may be read as any.
  IdVector<LetterId, llvm::SmallVector<LetterId, 1>> meanings;
};

/// The automaton with a visibly pushdown alphabet, if it has one, has no stack, or has free letters
/// that each always do the same to the stack.
std::optional<Automaton> asVisibly(const Automaton &automaton);

/// Pairs letters by name.
LetterMap matchByName(const Automaton &automaton, const Alphabet &alphabet);

/// Returns the automaton over `letters.alphabet`. It must be visibly pushdown, with the same kind
/// for a letter and its meanings; or have no stack, and then it reads letters of any kind.
llvm::Expected<Automaton> relabel(const Automaton &automaton, const LetterMap &letters);

// These take a visibly pushdown automaton, or one without a stack, on infinite words. It may be
// nondeterministic and have any acceptance. The result keeps a copy, and charges `budget` as it
// grows. For the words that it rejects, use `complement` of Determinize.h on the stair automaton.

llvm::Expected<std::unique_ptr<BuchiVpa>> asBuchiVpa(const Automaton &automaton, Budget &budget);
llvm::Expected<std::unique_ptr<StairVpa>> asStairVpa(const Automaton &automaton, Budget &budget);
/// Accepts the words that the automaton rejects.
llvm::Expected<std::unique_ptr<BuchiVpa>> complementAsBuchiVpa(const Automaton &automaton,
                                                               Budget &budget);

/// Lists the states and moves that some word reaches.
llvm::Expected<Automaton> toAutomaton(BuchiVpa &automaton, Budget &budget);
llvm::Expected<Automaton> toAutomaton(StairVpa &automaton, Budget &budget);

} // namespace caretaker
