#pragma once

#include "automata/Vpa.h"

#include <llvm/Support/Error.h>

#include <optional>

namespace caretaker {

enum class Acceptance : uint8_t {
  /// Finite words that can end in a final state, whatever the stack holds.
  Finite,
  /// Büchi, where no run changes between final and other states infinitely often.
  Weak,
  /// Final states recur.
  Buchi,
  /// The least priority that recurs is even.
  Parity,
};

/// The same for all spellings of a letter: the parts between its commas, sorted.
std::string canonicalLetterName(llvm::StringRef name);

/// Tests the top of the stack, pops, and then pushes.
struct Transition {
  StateId source;
  StateId target;
  /// None reads nothing.
  LetterId letter;
  /// Absent for any stack; a none symbol for the empty stack.
  std::optional<SymbolId> top;
  /// Only with `top`. Popping the empty stack leaves it empty.
  bool pops = false;
  /// The last ends on top.
  llvm::SmallVector<SymbolId, 1> pushed;
  /// Its line in the file that it was read from, or 0.
  uint32_t line = 0;

  bool appliesTo(SymbolId symbol) const { return !top || *top == symbol; }
  /// Everything but the line, for comparing.
  auto fields() const { return std::tie(source, letter, top, pops, pushed, target); }
};

/// A pushdown automaton with all its states and moves listed: what an .aut file holds. A missing
/// move rejects, and so does a run that reads only finitely much of an infinite word.
struct Automaton {
  struct State {
    std::string name;
    /// A final state has priority 0 and any other 1, so Büchi acceptance reads as parity too.
    Priority priority = 1;
    bool isFinal() const { return priority % 2 == 0; }
  };

  /// The file that it was read from, for messages.
  std::string file;
  Alphabet alphabet;
  /// Whether the letters' kinds count. Then every move reads a letter; one on a call pushes one
  /// symbol, one on a return pops, and no other changes the stack. Any move may test `top`.
  bool isVisibly = false;
  Acceptance acceptance = Acceptance::Buchi;
  /// Whether only the positions below which the stack never sinks again count.
  bool isStair = false;
  /// False if the file has no `accept` line, as in a link of a chain. All states are final then.
  bool declaresAcceptance = true;
  IdVector<StateId, State> states;
  IdVector<SymbolId, std::string> symbols;
  llvm::SmallVector<StateId> initial;
  std::vector<Transition> transitions;

  /// The letter of that name, or none. "x,y" and "y,x" name the same letter.
  LetterId findLetter(llvm::StringRef name) const;
  /// Whether any move pushes.
  bool usesStack() const;
  /// For each state, the positions in `transitions` of the moves that leave it.
  IdVector<StateId, std::vector<uint32_t>> transitionsBySource() const;
  /// A move as a line of an .aut file, without the line end.
  std::string spell(const Transition &transition) const;
  /// Sorts the moves and initial states and drops repeats. Adds an initial state if there is none.
  void tidy();
  /// Adds a state, with primes after its name if that is taken. Looks at every state.
  StateId addState(std::string name, Priority priority);
};

/// The `top`, `pop` and `push` clauses of a move, each after a blank.
std::string spellStackClauses(const IdVector<SymbolId, std::string> &symbols,
                              std::optional<SymbolId> top, bool pops,
                              llvm::ArrayRef<SymbolId> pushed);

/// A move between a final and another state that lies on a cycle of moves; null if there is none,
/// so that the automaton is weak.
const Transition *findAlternatingMove(const Automaton &automaton);

/// Whether there is at most one initial state and no configuration offers a choice.
bool isDeterministic(const Automaton &automaton);
/// Fails with an `InputError` that names two moves that clash. `purpose` is as in "a chain".
llvm::Error requireDeterministic(const Automaton &automaton, llvm::StringRef purpose);

} // namespace caretaker
