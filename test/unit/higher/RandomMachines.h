#pragma once

#include "games/parity/ParityGame.h"
#include "higher/Solved.h"

#include <gtest/gtest.h>

#include <fmt/format.h>

#include <random>

namespace caretaker {

/// The value, or the end of the test run with the error.
template <class Value> Value must(llvm::Expected<Value> value) {
  if (!value)
    llvm::report_fatal_error(value.takeError(), false);
  return std::move(*value);
}

inline StackMachine machineOf(const std::string &text) {
  return must(parseStackMachine(SourceText("test.gen", text)));
}

struct Dice {
  explicit Dice(unsigned seed) : engine(seed) {}
  unsigned below(size_t bound) { return engine() % bound; }
  bool oneIn(unsigned count) { return below(count) == 0; }
  std::mt19937 engine;
};

/// Random tests and stack operations, over the symbols A and B.
inline std::string randomClauses(Dice &dice, unsigned level, bool mayUncopy) {
  auto symbol = [&] { return "AB"[dice.below(2)]; };
  std::string text;
  switch (dice.below(8)) {
  case 0:
  case 1: text = fmt::format(" pop {}", symbol()); break;
  case 2: text = fmt::format(" top {}", symbol()); break;
  case 3:
    text =
        level > 1 && dice.oneIn(3) ? fmt::format(" empty {}", 2 + dice.below(level - 1)) : " pop _";
  }
  if (dice.oneIn(3))
    text += dice.oneIn(4) ? fmt::format(" push {} {}", symbol(), symbol())
                          : fmt::format(" push {}", symbol());
  const char *actions[] = {"copy", "drop", "copy", "uncopy"};
  if (level > 1 && dice.oneIn(2))
    text +=
        fmt::format(" {} {}", actions[dice.below(mayUncopy ? 4 : 2)], 2 + dice.below(level - 1));
  return text;
}

/// Most states have a move that always applies, so that few plays end at once.
inline StackMachine randomArena(Dice &dice, unsigned level, unsigned states, bool mayUncopy) {
  std::string text = fmt::format("level {}\ninitial q0\n", level);
  for (unsigned state = 0; state < states; ++state) {
    for (unsigned count = 1 + dice.below(2); count-- > 0;)
      text += fmt::format("q{} -> q{}{}\n", state, dice.below(states),
                          randomClauses(dice, level, mayUncopy));
    if (!dice.oneIn(3))
      text +=
          fmt::format("q{} -> q{}{}\n", state, dice.below(states), dice.oneIn(2) ? " push A" : "");
  }
  StackMachine arena = machineOf(text);
  for (StackMachine::State &state : arena.states) {
    state.owner = dice.oneIn(2) ? Player::Eve : Player::Adam;
    state.priority = dice.below(4);
  }
  return arena;
}

inline std::string describe(const StackMachine &arena) {
  std::string text = printStackMachine(arena);
  for (const StackMachine::State &state : arena.states)
    text += fmt::format("{} {} priority {}\n", nameOf(state.owner), state.name, state.priority);
  return text;
}

/// A stack by its definition: nested lists. It shares no code with the product's stacks.
struct PlainStack {
  std::vector<PlainStack> members;
  std::vector<uint32_t> symbols;

  static PlainStack empty(unsigned level) {
    return level == 1 ? PlainStack() : PlainStack{{empty(level - 1)}, {}};
  }
  PlainStack &topmost(unsigned levelsDown) {
    return levelsDown == 0 ? *this : members.back().topmost(levelsDown - 1);
  }
  std::string key() const {
    std::string text = "[";
    for (const PlainStack &member : members)
      text += member.key();
    for (uint32_t symbol : symbols)
      text += std::to_string(symbol) + " ";
    return text + "]";
  }

  std::optional<PlainStack> after(const MachineMove &move, unsigned level) const {
    PlainStack next = *this;
    std::vector<uint32_t> &row = next.topmost(level - 1).symbols;
    if (move.top && *move.top != (row.empty() ? SymbolId() : SymbolId(row.back())))
      return std::nullopt;
    if (move.emptyLevel > 1 &&
        next.topmost(level - move.emptyLevel).key() != empty(move.emptyLevel).key())
      return std::nullopt;
    if (move.pops && !row.empty())
      row.pop_back();
    for (SymbolId symbol : move.pushed)
      row.push_back(symbol.index());
    if (move.action == LevelAction::None)
      return next;
    std::vector<PlainStack> &list = next.topmost(level - move.actionLevel).members;
    if (move.action == LevelAction::Copy) {
      list.push_back(PlainStack(list.back()));
      return next;
    }
    if (list.size() < 2 ||
        (move.action == LevelAction::Uncopy && list.back().key() != list.end()[-2].key()))
      return std::nullopt;
    list.pop_back();
    return next;
  }
};

struct PlainConfiguration {
  StateId state;
  PlainStack stack;

  static PlainConfiguration initial(const StackMachine &machine) {
    return {machine.initial, PlainStack::empty(machine.level)};
  }
  std::string key() const { return std::to_string(state.index()) + stack.key(); }

  /// The moves that apply, by position, and where they lead.
  std::vector<std::pair<size_t, PlainConfiguration>> successors(const StackMachine &machine) const {
    std::vector<std::pair<size_t, PlainConfiguration>> result;
    for (size_t index = 0; index < machine.moves.size(); ++index)
      if (const MachineMove &move = machine.moves[index]; move.source == state)
        if (std::optional<PlainStack> next = stack.after(move, machine.level))
          result.push_back({index, {move.target, std::move(*next)}});
    return result;
  }
};

/// Lists the first `limit` nodes of a game, breadth first, and gives the rest to each player in
/// turn. Returns the winner if that makes no difference. A node has `key()`; `expand(node,
/// successors)` returns its owner and priority.
template <class Node, class Expand>
std::optional<Player> solveUnfolding(Node start, size_t limit, Expand expand) {
  std::vector<Node> nodes{start};
  std::map<std::string, Vertex> vertices{{start.key(), 0}};
  ParityGame listed;
  while (listed.size() < std::min(nodes.size(), limit)) {
    std::vector<Node> successors;
    auto [owner, priority] = expand(Node(nodes[listed.size()]), successors);
    std::vector<Vertex> targets;
    for (const Node &successor : successors) {
      auto [found, isNew] = vertices.emplace(successor.key(), nodes.size());
      if (isNew)
        nodes.push_back(successor);
      targets.push_back(found->second);
    }
    listed.add(owner, priority, targets);
  }
  for (Player loser : {Player::Eve, Player::Adam}) {
    ParityGame game = listed;
    while (game.size() < nodes.size())
      game.add(loser, 0, {});
    Budget budget;
    if (must(solveParity(game, budget)).winners[0] == loser)
      return loser;
  }
  return std::nullopt;
}

} // namespace caretaker
