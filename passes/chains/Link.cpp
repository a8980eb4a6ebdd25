#include "chains/Link.h"

#include "automata/AutFormat.h"
#include "higher/StackMachine.h"
#include "support/Format.h"

namespace caretaker {

llvm::Expected<Link> Link::make(Automaton automaton, bool isLast) {
  CARETAKER_TRY(requireDeterministic(automaton, "a chain"));
  if (isLast && automaton.acceptance == Acceptance::Finite)
    return inputError({automaton.file, 0, 0, ""},
                      "the last automaton of a chain reads an infinite word, so it cannot have "
                      "'accept finite'");
  return Link(std::move(automaton));
}

const Transition *Link::find(StateId state, SymbolId top, LetterId letter) const {
  for (uint32_t index : leaving[state])
    if (const Transition &move = source.transitions[index];
        move.letter == letter && move.appliesTo(top))
      return &move;
  return nullptr;
}

Link::Silence Link::silenceFrom(StateId state, SymbolId top) const {
  // A question in progress stands as endless: to meet it again is to be in a loop.
  struct Question {
    std::pair<StateId, SymbolId> key;
    /// The state now, and what stands in the place of the top.
    StateId state;
    llvm::SmallVector<SymbolId, 2> symbols;
  };
  std::vector<Question> open;
  std::optional<Silence> answer;
  auto ask = [&](StateId from, SymbolId symbol) {
    auto [known, isNew] = silences.try_emplace({from, symbol});
    const Transition *move = find(from, symbol, {});
    if (!move)
      known->second = {Silence::Reads, {}};
    if (!isNew || !move) {
      answer = known->second;
      return;
    }
    Question &question = open.emplace_back(Question{{from, symbol}, move->target, {}});
    if (!move->pops || !symbol)
      question.symbols.push_back(symbol);
    llvm::append_range(question.symbols, move->pushed);
  };

  for (ask(state, top); !open.empty();) {
    Question &question = open.back();
    if (answer && answer->kind == Silence::Uncovers) {
      question.state = std::exchange(answer, std::nullopt)->state;
      question.symbols.pop_back();
    }
    if (!answer && question.symbols.empty())
      answer = {Silence::Uncovers, question.state};
    if (answer) {
      silences[question.key] = *answer;
      open.pop_back();
    } else {
      ask(question.state, question.symbols.back());
    }
  }
  return *answer;
}

bool Link::neverReads(StateId state, SymbolId top) const {
  return silenceFrom(state, top).kind == Silence::Endless;
}

llvm::Expected<Chain> readChain(llvm::ArrayRef<std::string> paths) {
  if (paths.empty() || paths.size() >= highestLevel)
    return inputError(fmt::format("a chain has from 1 to {} automata", highestLevel - 1));
  Chain chain;
  for (const std::string &path : paths) {
    bool isLast = chain.size() + 1 == paths.size();
    CARETAKER_TAKE(Automaton automaton, readAutomaton(path, isLast));
    CARETAKER_TAKE(Link link, Link::make(std::move(automaton), isLast));
    chain.push_back(std::move(link));
  }
  return chain;
}

std::vector<std::string> warnOfUnread(llvm::ArrayRef<std::string> letters, const Chain &chain) {
  std::vector<std::string> warnings;
  for (const Link &link : chain) {
    for (const std::string &name : letters)
      if (!link.automaton().findLetter(name))
        warnings.push_back(renderDiagnostic(
            {link.automaton().file, 0, 0, ""}, "warning",
            fmt::format("this automaton may be given '{}', which is not among its letters; it "
                        "rejects every word that has it",
                        name)));
    letters = link.automaton().symbols;
  }
  return warnings;
}

} // namespace caretaker
