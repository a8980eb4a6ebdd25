#include "automata/AutFormat.h"

#include "automata/Syntax.h"
#include "support/Format.h"

namespace caretaker {
namespace {

std::string declareLetters(const Automaton &automaton, llvm::StringRef keyword,
                           std::optional<LetterKind> kind) {
  std::string names;
  for (const Letter &letter : automaton.alphabet)
    if (!kind || letter.kind == *kind)
      names += " " + letter.name;
  return names.empty() ? "" : fmt::format("{}{}\n", keyword, names);
}

} // namespace

std::string spellAcceptance(const Automaton &automaton, bool greatestDecides) {
  std::string stair = automaton.isStair ? "stair " : "";
  switch (automaton.acceptance) {
  case Acceptance::Finite: return "finite";
  case Acceptance::Weak: return "weak";
  case Acceptance::Buchi: return stair + "buchi";
  case Acceptance::Parity: break;
  }
  return stair + (greatestDecides ? "parity max even" : "parity min even");
}

std::string printAutomaton(const Automaton &automaton, bool greatestDecides) {
  std::string text = !automaton.isVisibly
                         ? declareLetters(automaton, "letters", std::nullopt)
                         : declareLetters(automaton, "calls", LetterKind::Call) +
                               declareLetters(automaton, "returns", LetterKind::Return) +
                               declareLetters(automaton, "internals", LetterKind::Internal);
  text += "initial";
  for (StateId state : automaton.initial)
    text += " " + automaton.states[state].name;
  text += "\naccept " + spellAcceptance(automaton, greatestDecides) + "\n";
  Automaton shown;
  shown.states = automaton.states;
  shown.alphabet = automaton.alphabet;
  for (std::string name : automaton.symbols) {
    if (startsClause(name))
      do
        name += '_';
      while (llvm::is_contained(automaton.symbols, name));
    shown.symbols.add(name);
  }
  if (greatestDecides)
    reversePriorities(shown);
  for (const Automaton::State &state : shown.states) {
    text += "state " + state.name;
    if (automaton.acceptance == Acceptance::Parity)
      text += fmt::format(" priority {}", state.priority);
    else if (state.isFinal())
      text += " final";
    text += '\n';
  }
  for (const Transition &move : automaton.transitions)
    text += shown.spell(move) + '\n';
  return text;
}

} // namespace caretaker
