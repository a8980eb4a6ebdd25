// A tangle is a strongly connected part of a game in which one player has a strategy that wins
// every cycle, so that the opponent must leave by one of its escapes. Each pass splits the game
// into layers, by attracting vertices and known tangles to the best priority left, and learns the
// tangles that the layers contain. A tangle without escapes is won.

#include "games/parity/Regions.h"
#include "support/Components.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace caretaker {
namespace {

/// A pass takes about as long for this many vertices as the budget allows for one step.
constexpr uint64_t verticesPerStep = 8;

/// Finding the components costs as much as several passes, which are all that most games need.
constexpr size_t passesBeforeSplitting = 4;

struct Choice {
  Vertex vertex;
  Vertex successor;
};

struct Tangle {
  Player player;
  std::vector<Choice> members;
  std::vector<Vertex> escapes;
  /// The escapes that are in no layer yet.
  uint32_t openEscapes = 0;
};

void sortByPriority(const ParityGame &game, std::vector<Vertex> &vertices) {
  auto precedes = [&](Vertex left, Vertex right) {
    return std::pair(game.priorities[left], left) < std::pair(game.priorities[right], right);
  };
  auto [least, greatest] = std::minmax_element(vertices.begin(), vertices.end(), precedes);
  uint32_t base = game.priorities[*least];
  size_t range = game.priorities[*greatest] - base;
  if (range > 4 * vertices.size()) {
    llvm::sort(vertices, precedes);
    return;
  }
  std::vector<uint32_t> starts(range + 2);
  for (Vertex vertex : vertices)
    ++starts[game.priorities[vertex] - base + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Vertex> sorted(vertices.size());
  for (Vertex vertex : vertices)
    sorted[starts[game.priorities[vertex] - base]++] = vertex;
  vertices = std::move(sorted);
}

class TangleLearner {
public:
  TangleLearner(const ParityGame &game, Regions &regions, Budget &budget)
      : game(game), regions(regions), budget(budget), slots(game.size()) {}

  /// Takes unsolved vertices whose edges all lead to each other or to solved ones, and removes
  /// those that it solves: all, unless the passes or the budget run out.
  void solve(std::vector<Vertex> &vertices, size_t mostPasses) {
    if (!vertices.empty())
      sortByPriority(game, vertices);
    for (; mostPasses > 0 && !vertices.empty(); --mostPasses) {
      if (!budget.spend(1 + vertices.size() / verticesPerStep))
        break;
      prepareTangles();
      peelLayers(vertices);
      regions.attract();
      llvm::erase_if(vertices, [&](Vertex vertex) { return regions.isSolved(vertex); });
    }
    tangles.clear();
  }

private:
  // Values of `Slot::layer` beside the layers' numbers, which count from 1.
  static constexpr uint32_t outside = 0;
  static constexpr uint32_t unplaced = UINT32_MAX;
  static constexpr uint32_t noWatch = UINT32_MAX;

  /// All that a pass reads of a vertex, in a quarter of a cache line.
  struct Slot {
    uint32_t layer = outside;
    /// Until it is placed, its edges to unplaced vertices; later, scratch space.
    uint32_t count = 0;
    Vertex choice = noVertex;
    Player owner = Player::Eve;
    bool isHead = false;
    /// Whether the opponent can get from here to a later layer.
    bool leaks = false;
    bool isEscape = false;
  };

  /// One of the tangles that escape to a vertex.
  struct Watch {
    uint32_t tangle;
    uint32_t next;
  };

  void prepareTangles() {
    auto isSolved = [&](Vertex vertex) { return regions.isSolved(vertex); };
    llvm::erase_if(tangles, [&](Tangle &tangle) {
      llvm::erase_if(tangle.escapes, isSolved);
      return tangle.escapes.empty() ||
             llvm::any_of(tangle.members, [&](Choice member) { return isSolved(member.vertex); });
    });
    watches.clear();
    if (!tangles.empty())
      firstWatch.resize(game.size());
    for (auto [index, tangle] : llvm::enumerate(tangles)) {
      budget.spend((tangle.members.size() + tangle.escapes.size()) / (4 * verticesPerStep));
      tangle.openEscapes = tangle.escapes.size();
      for (Vertex escape : tangle.escapes) {
        bool isKnown = std::exchange(slots[escape].isEscape, true);
        watches.push_back({static_cast<uint32_t>(index), isKnown ? firstWatch[escape] : noWatch});
        firstWatch[escape] = watches.size() - 1;
      }
    }
  }

  void peelLayers(llvm::ArrayRef<Vertex> vertices) {
    for (Vertex vertex : vertices)
      slots[vertex] = {unplaced, regions.openEdgesOf(vertex), noVertex, game.owners[vertex], false,
                       false,    slots[vertex].isEscape};
    layer = outside;
    members.clear();
    for (Vertex vertex : vertices) {
      if (slots[vertex].layer != unplaced)
        continue;
      // Neighbouring priorities of one parity share a layer.
      Player favoured = favouredBy(game.priorities[vertex]);
      if (members.empty() || favoured != player) {
        finishLayer();
        player = favoured;
        ++layer;
      }
      slots[vertex].isHead = true;
      heads.push_back(vertex);
      attractTo(vertex);
    }
    finishLayer();
    for (Vertex vertex : vertices)
      slots[vertex] = {};
  }

  void place(Vertex vertex, Vertex choice) {
    slots[vertex].layer = layer;
    slots[vertex].choice = choice;
    members.push_back(vertex);
  }

  void attractTo(Vertex head) {
    size_t next = members.size();
    place(head, noVertex);
    for (; next < members.size(); ++next) {
      Vertex vertex = members[next];
      for (Vertex source : regions.predecessors(vertex)) {
        Slot &slot = slots[source];
        if (slot.layer == unplaced && (slot.owner == player || --slot.count == 0))
          place(source, vertex);
      }
      if (slots[vertex].isEscape)
        for (uint32_t at = firstWatch[vertex]; at != noWatch; at = watches[at].next)
          closeEscape(tangles[watches[at].tangle]);
    }
  }

  void closeEscape(Tangle &tangle) {
    if (--tangle.openEscapes > 0 || tangle.player != player ||
        llvm::any_of(tangle.members,
                     [&](Choice member) { return slots[member.vertex].layer < layer; }))
      return;
    for (Choice member : tangle.members)
      if (slots[member.vertex].layer == unplaced)
        place(member.vertex, member.successor);
  }

  void finishLayer() {
    if (dropLeakingMembers())
      learnFromClosedMembers();
    members.clear();
    heads.clear();
  }

  /// Lets a head stay in the part of the layer that is not known to leak, if it can.
  bool holdsOn(Vertex head) {
    Slot &slot = slots[head];
    llvm::ArrayRef<Vertex> successors = game.successors(head);
    if (slot.owner != player)
      return llvm::none_of(successors, [&](Vertex to) { return slots[to].layer == unplaced; });
    for (; slot.count < successors.size(); ++slot.count) {
      slot.choice = successors[slot.count];
      if (slots[slot.choice].layer == layer && !slots[slot.choice].leaks)
        return true;
    }
    return false;
  }

  /// Returns whether any members are left.
  bool dropLeakingMembers() {
    size_t closedHeads = heads.size();
    leaking.clear();
    auto leak = [&](Vertex vertex) {
      slots[vertex].leaks = true;
      closedHeads -= slots[vertex].isHead;
      leaking.push_back(vertex);
    };
    for (Vertex head : heads) {
      slots[head].count = 0;
      if (!holdsOn(head))
        leak(head);
    }
    for (size_t next = 0; next < leaking.size() && closedHeads > 0; ++next) {
      Vertex vertex = leaking[next];
      for (Vertex source : regions.predecessors(vertex)) {
        const Slot &slot = slots[source];
        if (slot.layer != layer || slot.leaks)
          continue;
        if (slot.owner != player || (slot.choice == vertex && !(slot.isHead && holdsOn(source))))
          leak(source);
      }
    }
    if (closedHeads == 0)
      return false;
    if (!leaking.empty())
      llvm::erase_if(members, [&](Vertex vertex) { return slots[vertex].leaks; });
    return true;
  }

  /// The edges of a member once the layer's player keeps to its choice.
  llvm::ArrayRef<Vertex> edgesOf(Vertex vertex) const {
    return slots[vertex].owner == player ? llvm::ArrayRef(slots[vertex].choice)
                                         : game.successors(vertex);
  }

  /// Whether an edge from a closed member escapes. An earlier layer that it reaches is the
  /// player's.
  bool isWayOut(Vertex vertex) const {
    return slots[vertex].layer != outside && slots[vertex].layer < layer &&
           !regions.isSolved(vertex);
  }

  void win(llvm::ArrayRef<Vertex> dominion) {
    for (Vertex vertex : dominion)
      if (!regions.isSolved(vertex))
        regions.win(vertex, player, slots[vertex].choice);
  }

  /// The new tangles are the bottom components of the members' graph.
  void learnFromClosedMembers() {
    if (llvm::none_of(members, [&](Vertex vertex) {
          return llvm::any_of(edgesOf(vertex), [&](Vertex to) { return isWayOut(to); });
        })) {
      win(members);
      return;
    }
    for (auto [index, vertex] : llvm::enumerate(members))
      slots[vertex].count = index;
    VertexLists edges{{0}, {}};
    for (Vertex vertex : members) {
      for (Vertex to : edgesOf(vertex))
        if (slots[to].layer == layer)
          edges.items.push_back(slots[to].count);
      edges.first.push_back(edges.items.size());
    }
    Components components = findComponents(members.size(), [&](uint32_t at) { return edges[at]; });
    std::vector<Vertex> part;
    for (size_t at = 0; at < members.size();) {
      uint32_t component = components.componentOf[components.order[at]];
      bool isBottom = true;
      part.clear();
      for (; at < members.size() && components.componentOf[components.order[at]] == component;
           ++at) {
        part.push_back(members[components.order[at]]);
        for (uint32_t to : edges[components.order[at]])
          isBottom &= components.componentOf[to] == component;
      }
      if (isBottom)
        learn(part);
    }
  }

  void learn(llvm::ArrayRef<Vertex> part) {
    Tangle tangle{player};
    for (Vertex vertex : part) {
      tangle.members.push_back({vertex, slots[vertex].choice});
      llvm::copy_if(edgesOf(vertex), std::back_inserter(tangle.escapes),
                    [&](Vertex to) { return isWayOut(to); });
    }
    if (tangle.escapes.empty()) {
      win(part);
      return;
    }
    llvm::sort(tangle.escapes);
    tangle.escapes.erase(llvm::unique(tangle.escapes), tangle.escapes.end());
    budget.spend(1 + part.size() / verticesPerStep);
    tangles.push_back(std::move(tangle));
  }

  const ParityGame &game;
  Regions &regions;
  Budget &budget;
  std::vector<Slot> slots;
  std::vector<Tangle> tangles;
  std::vector<Watch> watches;
  /// Set for the vertices that are escapes.
  std::vector<uint32_t> firstWatch;

  // The layer being built. Its heads are the vertices whose priority put them there.
  uint32_t layer = outside;
  Player player = Player::Eve;
  std::vector<Vertex> members;
  std::vector<Vertex> heads;
  std::vector<Vertex> leaking;
};

} // namespace

llvm::Expected<ParitySolution> solveParity(const ParityGame &game, Budget &budget) {
  Regions regions(game);
  TangleLearner learner(game, regions, budget);
  std::vector<Vertex> vertices;
  for (Vertex vertex = 0; vertex < game.size(); ++vertex)
    if (!regions.isSolved(vertex))
      vertices.push_back(vertex);
  learner.solve(vertices, passesBeforeSplitting);
  if (vertices.empty())
    return regions.take();

  Components components = findComponents(game.size(), [&](Vertex vertex) {
    return regions.isSolved(vertex) ? llvm::ArrayRef<Vertex>() : game.successors(vertex);
  });
  vertices.clear();
  for (size_t at = 0; at < game.size();) {
    uint32_t component = components.componentOf[components.order[at]];
    for (; at < game.size() && components.componentOf[components.order[at]] == component; ++at)
      if (!regions.isSolved(components.order[at]))
        vertices.push_back(components.order[at]);
    learner.solve(vertices, SIZE_MAX);
    if (!vertices.empty())
      return budget.error("solving a parity game");
  }
  return regions.take();
}

} // namespace caretaker
