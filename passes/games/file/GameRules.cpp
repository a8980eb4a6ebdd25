#include "games/file/GameRules.h"

#include "support/Format.h"

#include <llvm/ADT/DenseMap.h>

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

llvm::StringRef plainName(const GameFile::Move &move) {
  return move.syntax.on.empty() ? move.syntax.target : move.syntax.on;
}

std::vector<std::string> nameMoves(const GameFile &file) {
  // How many moves have a source, a plain name and a test; and how many with any test, under "#".
  llvm::DenseMap<std::tuple<StateId, llvm::StringRef, llvm::StringRef>, uint32_t> counts;
  for (const GameFile::Move &move : file.moves)
    for (llvm::StringRef test : {move.syntax.top, llvm::StringRef("#")})
      ++counts[{move.source, plainName(move), test}];
  std::vector<std::string> names;
  for (const GameFile::Move &move : file.moves) {
    llvm::StringRef name = plainName(move);
    auto count = [&](llvm::StringRef test) { return counts.lookup({move.source, name, test}); };
    uint32_t rivals = move.syntax.top.empty() ? count("#") : count(move.syntax.top) + count("");
    bool isClear = rivals == 1 && !name.contains('@');
    names.push_back(isClear ? name.str() : fmt::format("{}@{}", name, names.size() + 1));
  }
  return names;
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
  std::vector<std::string> names = nameMoves(file);
  llvm::DenseMap<llvm::StringRef, LetterId> named;
  graph.transitions.reserve(file.moves.size());
  for (auto [move, name] : llvm::zip(file.moves, names)) {
    LetterId &letter = named[name];
    if (!letter)
      letter = graph.alphabet.add({name});
    Transition transition{move.source, move.target, letter, std::nullopt, move.syntax.pops};
    if (!move.syntax.top.empty())
      transition.top = symbolNamed(move.syntax.top);
    for (llvm::StringRef symbol : move.syntax.pushed)
      transition.pushed.push_back(symbolNamed(symbol));
    graph.transitions.push_back(std::move(transition));
    rules.letters.push_back(move.syntax.on.str());
  }
  return rules;
}

} // namespace caretaker
