#include "games/parity/Relaxation.h"

#include "support/Components.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace caretaker {
namespace {

constexpr uint32_t noTrap = UINT32_MAX;
/// A search visits about this many vertices in the time of one step, and keeps none.
constexpr uint64_t visitsPerStep = 8;

} // namespace

Relaxation::Relaxation(const ParityGame &game, llvm::ArrayRef<Vertex> choices, Budget &budget)
    : game(game), budget(budget), reserve(budget.remaining() / 2),
      isAllowed(game.targets.size(), true), trapOf(findTraps()) {
  std::vector<Vertex> switched;
  for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
    if (game.owners[vertex] != Player::Eve || trapOf[vertex] == noTrap)
      continue;
    Vertex wanted = game.successors(vertex).front();
    choose(vertex, wanted);
    if (wanted != choices[vertex] && trapOf[wanted] == trapOf[vertex])
      switched.push_back(vertex);
  }
  std::vector<Vertex> held = switchTogether(std::move(switched), choices);
  llvm::sort(held);
  for (bool changed = true; changed;) {
    changed = false;
    for (Vertex vertex : held)
      changed |= switchAlone(vertex);
  }
}

/// Numbers the traps of the allowed edges: the largest strongly connected parts whose least
/// priority is odd.
std::vector<uint32_t> Relaxation::findTraps() const {
  std::vector<uint32_t> traps(game.size(), noTrap);
  std::vector<bool> isOpen(game.size(), true);
  uint32_t firstNumber = 0;
  for (bool anyOpen = true; anyOpen;) {
    budget.spend(1 + game.size() / visitsPerStep);
    std::vector<Vertex> targets;
    std::vector<uint32_t> firstEdge{0};
    for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
      for (auto [position, to] : llvm::enumerate(game.successors(vertex)))
        if (isOpen[vertex] && allows(vertex, position))
          targets.push_back(to);
      firstEdge.push_back(targets.size());
    }
    Components components = findComponents(game.size(), [&](Vertex vertex) {
      return llvm::ArrayRef(targets).slice(firstEdge[vertex],
                                           firstEdge[vertex + 1] - firstEdge[vertex]);
    });
    std::vector<uint32_t> least(components.isCyclic.size(), UINT32_MAX);
    for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
      uint32_t &priority = least[components.componentOf[vertex]];
      priority = std::min(priority, game.priorities[vertex]);
    }
    anyOpen = false;
    uint32_t nextNumber = firstNumber;
    for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
      uint32_t component = components.componentOf[vertex];
      bool isCyclic = components.isCyclic[component];
      if (isCyclic && favouredBy(least[component]) == Player::Adam) {
        traps[vertex] = firstNumber + component;
        nextNumber = std::max(nextNumber, traps[vertex] + 1);
      }
      isOpen[vertex] =
          isCyclic && traps[vertex] == noTrap && game.priorities[vertex] != least[component];
      anyOpen |= isOpen[vertex];
    }
    firstNumber = nextNumber;
  }
  return traps;
}

/// Allows one edge of a vertex in a trap, and those that leave the trap.
void Relaxation::choose(Vertex vertex, Vertex choice) {
  for (auto [position, to] : llvm::enumerate(game.successors(vertex)))
    isAllowed[game.firstEdge[vertex] + position] = to == choice || trapOf[to] != trapOf[vertex];
}

/// Takes back every switch that lies in a trap, until no trap is left. Returns those taken back.
std::vector<Vertex> Relaxation::switchTogether(std::vector<Vertex> switched,
                                               llvm::ArrayRef<Vertex> choices) {
  std::vector<Vertex> held;
  for (size_t before = 0; !switched.empty() && before != switched.size();) {
    before = switched.size();
    std::vector<uint32_t> traps = findTraps();
    llvm::erase_if(switched, [&](Vertex vertex) {
      if (traps[vertex] == noTrap && budget.remaining() > reserve)
        return false;
      choose(vertex, choices[vertex]);
      held.push_back(vertex);
      return true;
    });
  }
  return held;
}

bool Relaxation::switchAlone(Vertex vertex) {
  for (auto [position, to] : llvm::enumerate(game.successors(vertex))) {
    if (allows(vertex, position))
      break;
    if (!closesLostCycle(vertex, to)) {
      choose(vertex, to);
      return true;
    }
  }
  return false;
}

bool Relaxation::closesLostCycle(Vertex from, Vertex to) {
  if (trapOf[from] == noTrap || trapOf[from] != trapOf[to])
    return false;
  // Pairs of a vertex and the least priority on the way to it.
  std::vector<std::pair<Vertex, uint32_t>> queue;
  llvm::DenseSet<std::pair<Vertex, uint32_t>> seen;
  auto reach = [&](Vertex vertex, uint32_t least) {
    least = std::min(least, game.priorities[vertex]);
    if (trapOf[vertex] == trapOf[from] && seen.insert({vertex, least}).second)
      queue.emplace_back(vertex, least);
  };
  reach(to, game.priorities[from]);
  for (size_t next = 0; next < queue.size(); ++next) {
    if (budget.remaining() <= reserve)
      return true;
    budget.spend(next % visitsPerStep == 0);
    auto [vertex, least] = queue[next];
    if (vertex == from && favouredBy(least) == Player::Adam)
      return true;
    for (auto [position, successor] : llvm::enumerate(game.successors(vertex)))
      if (vertex != from && allows(vertex, position))
        reach(successor, least);
  }
  return false;
}

} // namespace caretaker
