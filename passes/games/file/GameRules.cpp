#include "games/file/GameRules.h"

#include "support/Format.h"

#include <llvm/ADT/DenseMap.h>

#include <numeric>

namespace caretaker {
namespace {

/// A listed move takes about the memory of this many steps.
constexpr uint64_t stepsPerMove = 2;

llvm::Expected<GameRules> rulesOfRounds(const GameFile &file, Budget &budget) {
  if (!budget.spend(stepsPerMove * file.inputs.size() * file.outputs.size()))
    return budget.error("listing the rounds");
  GameRules rules;
  Automaton &graph = rules.graph;
  StateId start = graph.states.add({"round", 0});
  rules.owners.add(Player::Adam);
  graph.initial = {start};
  for (llvm::StringRef output : file.outputs)
    graph.alphabet.add({output.str()});
  for (llvm::StringRef input : file.inputs) {
    StateId reply = graph.states.add({fmt::format("after-{}", input), 0});
    rules.owners.add(Player::Eve);
    graph.transitions.push_back({start, reply, graph.alphabet.add({input.str()})});
    rules.letters.emplace_back();
    for (auto [index, output] : llvm::enumerate(file.outputs)) {
      graph.transitions.push_back({reply, start, LetterId(index)});
      rules.letters.push_back(fmt::format("{},{}", input, output));
    }
  }
  return rules;
}

/// Gives a name of its own to each move that shares one with another move of some configuration.
void numberAmbiguousMoves(Automaton &graph) {
  std::vector<uint32_t> order(graph.transitions.size());
  std::iota(order.begin(), order.end(), 0);
  auto key = [&](uint32_t index) {
    const Transition &move = graph.transitions[index];
    return std::tuple(move.source, move.letter, move.top);
  };
  llvm::sort(order, [&](uint32_t left, uint32_t right) { return key(left) < key(right); });
  // Among moves of one source and name, one without a test comes first, and clashes with all.
  std::vector<bool> isAmbiguous(order.size());
  for (size_t at = 1, first = 0; at < order.size(); ++at) {
    auto [source, name, top] = key(order[first]);
    const Transition &move = graph.transitions[order[at]];
    if (move.source != source || move.letter != name)
      first = at;
    else if (!top || key(order[at]) == key(order[at - 1]))
      isAmbiguous[order[at]] = isAmbiguous[order[at - 1]] = true;
  }
  for (auto [index, move] : llvm::enumerate(graph.transitions))
    if (llvm::StringRef name = graph.alphabet[move.letter].name;
        isAmbiguous[index] || name.contains('@'))
      move.letter = graph.alphabet.add({fmt::format("{}@{}", name, index + 1)});
}

} // namespace

llvm::Expected<GameRules> rulesOf(const GameFile &file, Budget &budget) {
  if (file.isInRounds())
    return rulesOfRounds(file, budget);
  GameRules rules;
  Automaton &graph = rules.graph;
  graph.initial = {file.initial};
  for (const GameFile::State &state : file.states) {
    graph.states.add({state.name.str(), state.priority});
    rules.owners.add(state.owner);
  }
  llvm::DenseMap<llvm::StringRef, SymbolId> symbols{{emptyStackName, SymbolId()}};
  auto symbolNamed = [&](llvm::StringRef name) {
    auto [found, isNew] = symbols.try_emplace(name);
    return isNew ? found->second = graph.symbols.add(name.str()) : found->second;
  };
  llvm::DenseMap<llvm::StringRef, LetterId> named;
  graph.transitions.reserve(file.moves.size());
  for (const GameFile::Move &move : file.moves) {
    llvm::StringRef name = move.syntax.on.empty() ? move.syntax.target : move.syntax.on;
    LetterId &letter = named[name];
    if (!letter)
      letter = graph.alphabet.add({name.str()});
    Transition transition{move.source, move.target, letter, std::nullopt, move.syntax.pops};
    if (!move.syntax.top.empty())
      transition.top = symbolNamed(move.syntax.top);
    for (llvm::StringRef symbol : move.syntax.pushed)
      transition.pushed.push_back(symbolNamed(symbol));
    graph.transitions.push_back(std::move(transition));
    rules.letters.push_back(move.syntax.on.str());
  }
  numberAmbiguousMoves(graph);
  return rules;
}

} // namespace caretaker
