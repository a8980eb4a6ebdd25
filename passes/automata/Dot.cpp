#include "automata/Dot.h"

#include "automata/AutFormat.h"
#include "support/Format.h"
#include "support/Quote.h"

#include <map>

namespace caretaker {

std::string printDot(const Automaton &automaton) {
  std::string text = fmt::format("digraph automaton {{\n  rankdir=LR;\n  label={};\n",
                                 quoteForDot("accept " + spellAcceptance(automaton)));
  bool isParity = automaton.acceptance == Acceptance::Parity;
  for (StateId id : automaton.states.ids()) {
    const Automaton::State &state = automaton.states[id];
    text += fmt::format(
        "  s{} [label={}{}];\n", id.index(),
        quoteForDot(isParity ? fmt::format("{}\n{}", state.name, state.priority) : state.name),
        !isParity && state.isFinal() ? ", peripheries=2" : "");
  }
  for (StateId state : automaton.initial)
    text += fmt::format("  start{0} [shape=point];\n  start{0} -> s{0};\n", state.index());

  std::map<std::pair<StateId, StateId>, std::string> arrows;
  for (const Transition &move : automaton.transitions) {
    std::string &label = arrows[{move.source, move.target}];
    label += (label.empty() ? "" : "\n") +
             (move.letter ? automaton.alphabet[move.letter].name : "ε") +
             spellStackClauses(automaton.symbols, move.top, move.pops, move.pushed);
  }
  for (const auto &[ends, label] : arrows)
    text += fmt::format("  s{} -> s{} [label={}];\n", ends.first.index(), ends.second.index(),
                        quoteForDot(label));
  return text + "}\n";
}

} // namespace caretaker
