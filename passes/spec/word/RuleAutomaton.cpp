#include "spec/word/RuleAutomaton.h"

#include "automata/Adapters.h"
#include "spec/Property.h"

namespace caretaker {
namespace {

/// Adds a letter on which every state stays.
LetterId addIdleLetter(Automaton &automaton, LetterKind kind, SymbolId idleSymbol) {
  LetterId letter = automaton.alphabet.add({"", kind});
  for (StateId state : automaton.states.ids()) {
    Transition stay{state, state, letter};
    if (kind == LetterKind::Call)
      stay.pushed = {idleSymbol};
    if (kind != LetterKind::Return) {
      automaton.transitions.push_back(stay);
      continue;
    }
    stay.pops = true;
    for (SymbolId symbol : automaton.symbols.ids()) {
      stay.top = symbol;
      automaton.transitions.push_back(stay);
    }
  }
  return letter;
}

/// Turns an automaton for finite words into one that accepts all endless runs, and those that
/// reach `end` in a final state. `ends` are the letters that `end` may be read as.
void acceptAtEnd(Automaton &automaton, llvm::ArrayRef<LetterId> ends) {
  auto readsEnd = [&](const Transition &move) { return llvm::is_contained(ends, move.letter); };
  llvm::erase_if(automaton.transitions, [&](const Transition &move) {
    return readsEnd(move) && !automaton.states[move.target].isFinal();
  });
  StateId ended = automaton.states.add({"ended"});
  for (Transition &move : automaton.transitions)
    if (readsEnd(move))
      move.target = ended;
  for (LetterId end : ends)
    automaton.transitions.push_back({ended, ended, end});
  for (Automaton::State &state : automaton.states)
    state.priority = 0;
  automaton.acceptance = Acceptance::Buchi;
}

} // namespace

llvm::Expected<Automaton> automatonOverWord(const Property &property,
                                            const WordAlphabet &alphabet) {
  Automaton automaton = *property.automaton;
  bool usesStack = automaton.usesStack();
  SymbolId idleSymbol = usesStack ? automaton.symbols.add("idle") : SymbolId();
  LetterId idle[3];
  for (LetterKind kind : {LetterKind::Call, LetterKind::Return, LetterKind::Internal})
    idle[static_cast<int>(kind)] =
        addIdleLetter(automaton, usesStack ? kind : LetterKind::Internal, idleSymbol);
  LetterId end = automaton.findLetter("end");
  if (!end)
    end = addIdleLetter(automaton, LetterKind::Internal, idleSymbol);
  if (automaton.acceptance == Acceptance::Finite)
    acceptAtEnd(automaton, end);

  LetterMap map{alphabet.letters};
  for (LetterId letter : alphabet.letters.ids()) {
    llvm::SmallVector<LetterId, 1> meanings;
    for (LetterId own : property.atomOfLetter.ids())
      if (llvm::binary_search(alphabet.atoms[letter], property.atomOfLetter[own]))
        meanings.push_back(own);
    if (llvm::is_contained(alphabet.ends, letter))
      meanings = {end};
    else if (meanings.empty())
      meanings = {idle[static_cast<int>(alphabet.letters[letter].kind)]};
    map.meanings.add(std::move(meanings));
  }
  return relabel(automaton, map);
}

} // namespace caretaker
