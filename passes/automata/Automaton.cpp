#include "automata/Automaton.h"

#include "automata/Priorities.h"
#include "automata/Syntax.h"
#include "support/Components.h"
#include "support/Format.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

using Clash = std::pair<const Transition *, const Transition *>;

/// Two different moves that apply to one configuration and one next letter.
std::optional<Clash> findClash(const Automaton &automaton) {
  // A move is filed under its letter and its test, and under `some` for each of the two.
  constexpr uint64_t some = uint64_t{1} << 32, anyStack = some + 1;
  const uint64_t silent = LetterId().index();
  llvm::DenseMap<std::tuple<StateId, uint64_t, uint64_t>, const Transition *> filed;
  for (const Transition &move : automaton.transitions) {
    uint64_t letter = move.letter.index(), top = move.top ? move.top->index() : anyStack;
    for (uint64_t otherLetter : {move.letter ? letter : some, silent})
      for (uint64_t otherTop : {move.top ? top : some, anyStack})
        if (const Transition *other = filed.lookup({move.source, otherLetter, otherTop}))
          if (other->fields() != move.fields())
            return Clash{other, &move};
    for (uint64_t underLetter : {letter, some})
      for (uint64_t underTop : {top, some})
        filed.try_emplace({move.source, underLetter, underTop}, &move);
  }
  return std::nullopt;
}

} // namespace

std::string canonicalLetterName(llvm::StringRef name) {
  llvm::SmallVector<llvm::StringRef> parts;
  name.split(parts, ',');
  llvm::sort(parts);
  return llvm::join(parts, ",");
}

LetterId Automaton::findLetter(llvm::StringRef name) const {
  bool hasParts = name.contains(',');
  for (LetterId letter : alphabet.ids())
    if (alphabet[letter].name == name ||
        (hasParts && canonicalLetterName(alphabet[letter].name) == canonicalLetterName(name)))
      return letter;
  return {};
}

bool Automaton::usesStack() const {
  return llvm::any_of(transitions, [](const Transition &move) { return !move.pushed.empty(); });
}

IdVector<StateId, std::vector<uint32_t>> Automaton::transitionsBySource() const {
  IdVector<StateId, std::vector<uint32_t>> leaving(states.size());
  for (size_t index = 0; index < transitions.size(); ++index)
    leaving[transitions[index].source].push_back(index);
  return leaving;
}

std::string Automaton::spell(const Transition &move) const {
  std::string text = states[move.source].name + " -> " + states[move.target].name;
  if (move.letter)
    text += " on " + alphabet[move.letter].name;
  return text + spellStackClauses(symbols, move.top, move.pops, move.pushed);
}

std::string spellStackClauses(const IdVector<SymbolId, std::string> &symbols,
                              std::optional<SymbolId> top, bool pops,
                              llvm::ArrayRef<SymbolId> pushed) {
  std::string text;
  if (top)
    text += (pops ? " pop " : " top ") + (*top ? symbols[*top] : emptyStackName.str());
  if (!pushed.empty())
    text += " push";
  for (SymbolId symbol : pushed)
    text += " " + symbols[symbol];
  return text;
}

void Automaton::tidy() {
  llvm::sort(transitions, [](const Transition &left, const Transition &right) {
    return left.fields() < right.fields();
  });
  auto same = [](const Transition &left, const Transition &right) {
    return left.fields() == right.fields();
  };
  transitions.erase(llvm::unique(transitions, same), transitions.end());
  llvm::sort(initial);
  initial.erase(llvm::unique(initial), initial.end());
  if (initial.empty())
    initial = {addState("stuck", 1)};
}

StateId Automaton::addState(std::string name, Priority priority) {
  while (llvm::any_of(states, [&](const State &state) { return state.name == name; }))
    name += '\'';
  return states.add({std::move(name), priority});
}

const Transition *findAlternatingMove(const Automaton &automaton) {
  Graph targets = moveGraph(automaton);
  Components components = findComponents(
      targets.size(), [&](uint32_t state) { return llvm::ArrayRef(targets[state]); });
  for (const Transition &move : automaton.transitions)
    if (components.componentOf[move.source.index()] ==
            components.componentOf[move.target.index()] &&
        automaton.states[move.source].isFinal() != automaton.states[move.target].isFinal())
      return &move;
  return nullptr;
}

bool isDeterministic(const Automaton &automaton) {
  return automaton.initial.size() <= 1 && !findClash(automaton);
}

llvm::Error requireDeterministic(const Automaton &automaton, llvm::StringRef purpose) {
  std::string need = fmt::format("{} needs a deterministic automaton", purpose);
  if (automaton.initial.size() > 1)
    return inputError({automaton.file, 0, 0, ""},
                      fmt::format("{}, but both '{}' and '{}' are initial", need,
                                  automaton.states[automaton.initial[0]].name,
                                  automaton.states[automaton.initial[1]].name));
  std::optional<Clash> clash = findClash(automaton);
  if (!clash)
    return llvm::Error::success();
  auto [first, second] = *clash;
  return inputError(
      {automaton.file, second->line, second->line ? 1U : 0U, automaton.spell(*second)},
      fmt::format("{}, but '{}' clashes with '{}'{}", need, automaton.spell(*second),
                  automaton.spell(*first),
                  first->line ? fmt::format(" on line {}", first->line) : ""));
}

} // namespace caretaker
