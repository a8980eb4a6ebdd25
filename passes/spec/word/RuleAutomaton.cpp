#include "spec/word/RuleAutomaton.h"

#include "automata/Adapters.h"
#include "spec/Property.h"

namespace caretaker {
namespace {

/// Adds a letter on which every state stays.
LetterId addIdleLetter(Automaton &automaton) {
  LetterId letter = automaton.alphabet.add({"", LetterKind::Internal});
  for (StateId state : automaton.states.ids())
    automaton.transitions.push_back({state, state, letter});
  return letter;
}

/// For each letter, the one to read in its place at a call, at a return, and elsewhere.
using Variants = IdVector<LetterId, std::array<LetterId, 3>>;

/// Lets internal letters be read at calls and returns too. Such a call pushes a stand-in for the
/// symbol below it, so that the automaton's own moves still see the top that they left.
Variants addVariants(Automaton &automaton) {
  Variants variants;
  bool usesStack = automaton.usesStack();
  for (LetterId letter : automaton.alphabet.ids()) {
    variants.add({letter, letter, letter});
    if (usesStack && automaton.alphabet[letter].kind == LetterKind::Internal)
      variants[letter] = {automaton.alphabet.add({"", LetterKind::Call}),
                          automaton.alphabet.add({"", LetterKind::Return}), letter};
  }
  if (!usesStack)
    return variants;

  std::vector<std::pair<SymbolId, SymbolId>> standIns{{}};
  for (SymbolId symbol : automaton.symbols.ids())
    standIns.push_back({symbol, {}});
  for (auto &[symbol, standIn] : standIns)
    standIn = automaton.symbols.add("");
  for (const Transition &move : std::vector(automaton.transitions)) {
    auto [call, leave, internal] = variants[move.letter];
    for (auto [symbol, standIn] : standIns) {
      if (!move.appliesTo(symbol))
        continue;
      if (move.top && !move.pops)
        automaton.transitions.emplace_back(move).top = standIn;
      for (SymbolId top : {symbol, standIn})
        if (call != internal)
          automaton.transitions.insert(automaton.transitions.end(),
                                       {{move.source, move.target, call, top, false, {standIn}},
                                        {move.source, move.target, leave, top, true}});
    }
  }
  return variants;
}

/// Turns an automaton for finite words into one that accepts all endless runs, and those that
/// reach `end` in a final state.
void acceptAtEnd(Automaton &automaton, LetterId end) {
  auto readsEnd = [&](const Transition &move) { return move.letter == end; };
  llvm::erase_if(automaton.transitions, [&](const Transition &move) {
    return readsEnd(move) && !automaton.states[move.target].isFinal();
  });
  StateId ended = automaton.states.add({"ended"});
  for (Transition &move : automaton.transitions)
    if (readsEnd(move))
      move.target = ended;
  automaton.transitions.push_back({ended, ended, end});
  for (Automaton::State &state : automaton.states)
    state.priority = 0;
  automaton.acceptance = Acceptance::Buchi;
}

} // namespace

llvm::Expected<Automaton> automatonOverWord(const Property &property,
                                            const WordAlphabet &alphabet) {
  Automaton automaton = *property.automaton;
  LetterId idle = addIdleLetter(automaton), end = automaton.findLetter("end");
  if (!end)
    end = addIdleLetter(automaton);
  if (automaton.acceptance == Acceptance::Finite)
    acceptAtEnd(automaton, end);
  Variants variants = addVariants(automaton);

  LetterMap map{alphabet.letters};
  for (LetterId letter : alphabet.letters.ids()) {
    llvm::SmallVector<LetterId, 1> meanings;
    for (LetterId own : property.atomOfLetter.ids())
      if (llvm::binary_search(alphabet.atoms[letter], property.atomOfLetter[own]))
        meanings.push_back(own);
    if (llvm::is_contained(alphabet.ends, letter))
      meanings = {end};
    else if (meanings.empty())
      meanings = {idle};
    for (LetterId &meaning : meanings)
      meaning = variants[meaning][static_cast<size_t>(alphabet.letters[letter].kind)];
    map.meanings.add(std::move(meanings));
  }
  return relabel(automaton, map);
}

} // namespace caretaker
