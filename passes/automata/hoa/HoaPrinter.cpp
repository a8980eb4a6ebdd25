#include "automata/hoa/Hoa.h"

#include "automata/Priorities.h"
#include "automata/Stackless.h"
#include "support/Format.h"

#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

std::string quoted(llvm::StringRef name) {
  std::string text = "\"";
  for (char character : name)
    text += character == '"' || character == '\\' ? std::string{'\\', character}
                                                  : std::string(1, character);
  return text + '"';
}

llvm::SmallVector<llvm::StringRef> partsOf(const Letter &letter) {
  llvm::SmallVector<llvm::StringRef> parts;
  if (letter.name != "_")
    llvm::StringRef(letter.name).split(parts, ',');
  return parts;
}

std::string acceptanceHeader(Priority count) {
  std::string formula;
  for (Priority set = 0; set + 1 < count; ++set)
    formula += fmt::format("{}({}) {} {}", set % 2 ? "Fin" : "Inf", set, set % 2 ? '&' : '|',
                           set + 2 < count ? "(" : "");
  formula += fmt::format("{}({})", count % 2 ? "Inf" : "Fin", count - 1);
  formula.append(count < 2 ? 0 : count - 2, ')');
  return fmt::format("acc-name: {}\nAcceptance: {} {}\n",
                     count == 1 ? "Buchi" : fmt::format("parity min even {}", count), count,
                     formula);
}

} // namespace

llvm::Expected<std::string> printHoa(const Automaton &original) {
  if (original.usesStack() || original.acceptance == Acceptance::Finite)
    return inputError(original.usesStack()
                          ? "HOA cannot hold an automaton with a stack; 'automaton regular' looks "
                            "for one without"
                          : "HOA cannot hold an automaton on finite words");
  CARETAKER_TAKE(Automaton automaton, withPlainMoves(original));
  Budget effort;
  useFewestPriorities(automaton, moveGraph(automaton), effort);
  Priority sets = automaton.acceptance == Acceptance::Parity
                      ? *llvm::max_element(prioritiesOf(automaton)) + 1
                      : 1;

  llvm::SetVector<llvm::StringRef> propositions;
  for (const Letter &letter : automaton.alphabet)
    for (llvm::StringRef part : partsOf(letter))
      propositions.insert(part);
  std::string text = fmt::format("HOA: v1\nStates: {}\n", automaton.states.size());
  for (StateId state : automaton.initial)
    text += fmt::format("Start: {}\n", state.index());
  text += fmt::format("AP: {}", propositions.size());
  for (llvm::StringRef name : propositions)
    text += " " + quoted(name);
  text += "\nletters:";
  IdVector<LetterId, std::string> labels;
  for (const Letter &letter : automaton.alphabet) {
    text += " " + quoted(letter.name);
    llvm::SmallVector<llvm::StringRef> parts = partsOf(letter);
    std::vector<std::string> literals;
    for (auto [index, name] : llvm::enumerate(propositions))
      literals.push_back(fmt::format("{}{}", llvm::is_contained(parts, name) ? "" : "!", index));
    labels.add(literals.empty() ? "t" : llvm::join(literals, "&"));
  }
  text += "\n" + acceptanceHeader(sets) +
          "properties: trans-labels explicit-labels state-acc\n--BODY--\n";

  auto leaving = automaton.transitionsBySource();
  for (StateId id : automaton.states.ids()) {
    const Automaton::State &state = automaton.states[id];
    text += fmt::format("State: {} {}{}\n", id.index(), quoted(state.name),
                        state.priority < sets ? fmt::format(" {{{}}}", state.priority) : "");
    for (uint32_t index : leaving[id])
      text += fmt::format("[{}] {}\n", labels[automaton.transitions[index].letter],
                          automaton.transitions[index].target.index());
  }
  return text + "--END--\n";
}

} // namespace caretaker
