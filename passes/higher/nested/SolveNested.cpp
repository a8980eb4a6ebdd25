#include "higher/nested/SolveNested.h"

#include "games/parity/ParityGame.h"
#include "higher/nested/ClaimGraph.h"
#include "higher/nested/Tabulate.h"
#include "support/Components.h"
#include "support/Format.h"

#include <llvm/ADT/SetVector.h>

namespace caretaker {
namespace {

using Kind = ClaimGraph::Kind;
/// The successor that a strategy takes at each node, or none.
using Choices = IdVector<NodeId, NodeId>;

/// The finite game in which one player picks among the claims on offer, solved.
class ClaimGame {
public:
  /// Nodes that Eve loses in `bound`, if it is given, count as lost.
  ClaimGame(const ClaimGraph &graph, Player claimant, const ClaimGame *bound)
      : graph(graph), claimant(claimant), vertices(graph.size(), noVertex) {
    vertexFor(graph.root());
    llvm::SmallVector<Vertex> successors;
    for (size_t next = 0; next < nodes.size(); ++next) {
      NodeId id = nodes[next];
      const ClaimGraph::Node &node = graph[id];
      successors.clear();
      if (node.isSettled || node.kind == Kind::Kept) {
        game.add(Player::Adam, noPriority, {});
      } else if (node.kind == Kind::Broken || (bound && bound->winner(id) == Player::Adam)) {
        game.add(Player::Eve, noPriority, {});
      } else {
        for (NodeId successor : node.successors)
          successors.push_back(vertexFor(successor));
        if (node.kind == Kind::Offer)
          addJumps(id, successors);
        game.add(ownerOf(node), node.priority, successors);
      }
    }
  }

  llvm::Error solve(Budget &budget) {
    budget.spend(game.targets.size() / 4);
    CARETAKER_TAKE(solution, solveParity(game, budget));
    return llvm::Error::success();
  }

  /// Nothing for a node that this game does not reach.
  std::optional<Player> winner(NodeId node) const {
    if (vertices[node] == noVertex)
      return std::nullopt;
    return solution.winners[vertices[node]];
  }

  /// Where the node's owner wins, the successor to take; else none.
  NodeId choice(NodeId node) const {
    Vertex next = vertices[node] == noVertex ? noVertex : solution.choices[vertices[node]];
    return next == noVertex ? NodeId() : nodes[next];
  }

  void forEachSuccessor(NodeId node, llvm::function_ref<void(NodeId)> visit) const {
    for (Vertex successor : game.successors(vertices[node]))
      visit(nodes[successor]);
  }

  /// The components of what Eve's strategy leaves of the game, by node.
  IdVector<NodeId, uint32_t> componentsUnderEve() const {
    Components found = findComponents(game.size(), [&](Vertex vertex) {
      if (solution.winners[vertex] == Player::Adam)
        return llvm::ArrayRef<Vertex>();
      return game.owners[vertex] == Player::Eve ? llvm::ArrayRef(solution.choices[vertex])
                                                : game.successors(vertex);
    });
    IdVector<NodeId, uint32_t> result(vertices.size());
    for (Vertex vertex = 0; vertex < game.size(); ++vertex)
      result[nodes[vertex]] = found.componentOf[vertex];
    return result;
  }

  llvm::ArrayRef<NodeId> reached() const { return nodes; }

private:
  Vertex vertexFor(NodeId node) {
    if (vertices[node] == noVertex) {
      vertices[node] = static_cast<Vertex>(nodes.size());
      nodes.push_back(node);
    }
    return vertices[node];
  }

  Player ownerOf(const ClaimGraph::Node &node) const {
    return node.kind == Kind::Call    ? claimant
           : node.kind == Kind::Offer ? opponent(claimant)
                                      : node.owner;
  }

  /// The opponent may jump to the outcomes that the claimant counts on.
  void addJumps(NodeId offer, llvm::SmallVectorImpl<Vertex> &successors) {
    const ClaimGraph::Frame &frame = graph.frameOf(offer);
    for (OutcomeId outcome : claimant == Player::Eve ? *frame.claim : frame.outcomes)
        if (NodeId jump = graph.jump(graph[offer].call, outcome))
          successors.push_back(vertexFor(jump));
  }

  const ClaimGraph &graph;
  Player claimant;
  IdVector<NodeId, Vertex> vertices;
  std::vector<NodeId> nodes;
  ParityGame game;
  ParitySolution solution;
};

/// Reads new claims off Eve's strategy in the game where Adam picks them, which she wins.
class Refinement {
public:
  Refinement(const ClaimGraph &graph, const ClaimGame &game)
      : graph(graph), game(game), components(game.componentsUnderEve()) {}

  /// There is always one: if every call that her strategy reaches offered just the jumps that she
  /// takes there, she would win by picking those claims herself.
  std::vector<std::pair<NodeId, Claim>> missingClaims() {
    walk(/*followsAllOffers=*/false);
    if (missing.empty())
      walk(/*followsAllOffers=*/true);
    return std::move(missing);
  }

private:
  /// The claims worth trying at a call, from the boldest to the one that guarantees progress.
  std::array<Claim, 3> proposals(NodeId call) const {
    Claim outcomes;
    llvm::SmallDenseSet<NodeId> taken;
    for (NodeId offer : graph[call].successors) {
      llvm::append_range(outcomes, graph.frameOf(offer).outcomes);
      taken.insert(game.choice(offer));
    }
    llvm::sort(outcomes);
    outcomes.erase(llvm::unique(outcomes), outcomes.end());

    Claim winning, harmless, used;
    for (OutcomeId outcome : outcomes) {
      NodeId jump = graph.jump(call, outcome);
      if (!jump || game.winner(jump) != Player::Eve)
        continue;
      winning.push_back(outcome);
      bool closesNoCycle = components[graph[jump].successors[0]] < components[call];
      if (taken.contains(jump) || closesNoCycle || graph[jump].priority == 0)
        harmless.push_back(outcome);
      if (taken.contains(jump))
        used.push_back(outcome);
    }
    return {std::move(winning), std::move(harmless), std::move(used)};
  }

  void visitCall(NodeId call, bool followsAllOffers) {
    for (Claim &claim : proposals(call)) {
      for (OutcomeId outcome : claim)
        visit(graph.jump(call, outcome));
      NodeId offer = graph.findOffer(call, claim);
      if (!offer) {
        missing.emplace_back(call, std::move(claim));
        break;
      }
      // A bold claim gets its chance until the frames beneath it lack nothing.
      if (NodeId entry = graph[offer].successors[0];
          !followsAllOffers && game.winner(entry) == Player::Eve)
        return visit(entry);
    }
    if (followsAllOffers)
      for (NodeId offer : graph[call].successors)
        visit(game.choice(offer));
  }

  void walk(bool followsAllOffers) {
    isSeen.assign(graph.size(), false);
    visit(graph.root());
    while (!waiting.empty()) {
      NodeId id = waiting.pop_back_val();
      const ClaimGraph::Node &node = graph[id];
      if (node.kind == Kind::Call)
        visitCall(id, followsAllOffers);
      else if (NodeId chosen = game.choice(id))
        visit(chosen);
      else
        for (NodeId successor : node.successors)
          visit(successor);
    }
  }

  void visit(NodeId node) {
    if (!isSeen[node] && !graph[node].isSettled)
      waiting.push_back(node);
    isSeen[node] = true;
  }

  const ClaimGraph &graph;
  const ClaimGame &game;
  IdVector<NodeId, uint32_t> components;
  IdVector<NodeId, bool> isSeen;
  llvm::SmallVector<NodeId> waiting;
  std::vector<std::pair<NodeId, Claim>> missing;
};

/// Adam's strategy counts on winning with the unclaimed outcomes that it reaches. Adds the jumps that put
/// that to the test, and returns whether any were missing.
bool addMissingJumps(ClaimGraph &graph, const ClaimGame &game) {
  llvm::SetVector<NodeId> reached;
  llvm::DenseMap<FrameId, std::vector<OutcomeId>> outcomes;
  reached.insert(graph.root());
  for (size_t next = 0; next < reached.size(); ++next) {
    NodeId node = reached[next];
    if (NodeId chosen = game.choice(node))
      reached.insert(chosen);
    else
      game.forEachSuccessor(node, [&](NodeId successor) { reached.insert(successor); });
    if (graph[node].kind == Kind::Broken)
      outcomes[graph[node].frame].push_back(graph[node].outcome);
  }
  bool wereMissing = false;
  for (NodeId node : reached)
    if (graph[node].kind == Kind::Offer)
      for (OutcomeId outcome : outcomes[graph[node].frame])
        wereMissing |= graph.addJump(graph[node].call, outcome);
  return wereMissing;
}

/// Plays by the graph. Its states are the positions, and a push saves the call, whose jumps tell
/// where to go on after the pop.
class ClaimStrategy : public NestedArena {
public:
  ClaimStrategy(NestedArena &arena, const ClaimGraph &graph, Player player, const Choices &choices)
      : arena(arena), graph(graph), player(player), choices(choices) {}

  uint32_t levels() const override { return arena.levels(); }
  StateId initial() override { return StateId(graph.root().index()); }
  Player owner(StateId state) override { return at(NodeId(state.index())).owner; }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    NodeId id(state.index());
    const ClaimGraph::Node &position = at(id);
    llvm::SmallVector<NestedMove, 4> result;
    for (auto [move, next] : llvm::zip_equal(arena.moves(position.state), position.successors)) {
      if (position.owner == player && (next != choices[id] || !result.empty()))
        continue;
      if (move.kind == MoveKind::Internal)
        result.push_back(NestedMove::step(StateId(next.index()), move.label));
      else if (move.kind == MoveKind::Push)
        result.push_back(
            NestedMove::push(move.level, after(choices[next]), SymbolId(next.index())));
      else
        result.push_back(NestedMove::pop(move.level, ExitId(at(next).outcome.index())));
    }
    return result;
  }

  StateId resume(uint32_t, SymbolId saved, ExitId exit) override {
    NodeId call(saved.index());
    OutcomeId outcome(exit.index());
    // Eve goes on as if the outcome had been the one that she claimed, which is no better.
    if (player == Player::Eve)
      outcome = graph.findCover(*graph.frameOf(choices[call]).claim, outcome);
    return after(graph.jump(call, outcome));
  }

private:
  const ClaimGraph::Node &at(NodeId node) const { return graph[node]; }
  StateId after(NodeId node) const { return StateId(at(node).successors[0].index()); }

  NestedArena &arena;
  const ClaimGraph &graph;
  Player player;
  const Choices &choices;
};

/// Solves the two games once, and offers the claims that they show to be missing. Returns the
/// winner once that is known. `choices` holds Eve's at settled nodes, or in the end Adam's.
llvm::Expected<std::optional<Player>> playRound(ClaimGraph &graph, Choices &choices,
                                                Budget &budget) {
  choices.resize(graph.size());
  ClaimGame generous(graph, Player::Adam, nullptr);
  CARETAKER_TRY(generous.solve(budget));
  if (generous.winner(graph.root()) == Player::Adam) {
    if (addMissingJumps(graph, generous))
      return std::nullopt;
    for (NodeId node : generous.reached())
      choices[node] = generous.choice(node);
    return Player::Adam;
  }

  ClaimGame strict(graph, Player::Eve, &generous);
  CARETAKER_TRY(strict.solve(budget));
  for (NodeId node : strict.reached())
    if (!graph[node].isSettled && strict.winner(node) == Player::Eve) {
      graph.settle(node);
      choices[node] = strict.choice(node);
    }
  if (graph[graph.root()].isSettled)
    return Player::Eve;

  auto missing = Refinement(graph, generous).missingClaims();
  assert(!missing.empty());
  for (auto &[call, claim] : missing)
    graph.offer(call, std::move(claim));
  return std::nullopt;
}

} // namespace

llvm::Expected<Solved> solveNested(NestedArena &arena, llvm::ArrayRef<std::string> stackNames,
                                   size_t moveCount, const SolveRequest &request) {
  Budget &budget = request.budget;
  ClaimGraph graph(arena, /*jumpsEverywhere=*/false, budget);
  auto stage = [&] {
    auto [level, claims] = graph.busiestLevel();
    return fmt::format("reducing {} ({} claims there, {} vertices in all)", stackNames[level - 1],
                       claims, graph.size());
  };
  Choices choices;
  std::optional<Player> winner;
  while (!winner) {
    if (!graph.explore())
      return budget.error(stage());
    if (request.progress)
      request.progress(stage());
    // Only the budget can fail a round, and the stage tells more than the finite solver can.
    if (llvm::errorToBool(playRound(graph, choices, budget).moveInto(winner)) || budget.exhausted())
      return budget.error(stage());
  }

  Solved solved{*winner, std::nullopt};
  if (request.wantsStrategy) {
    std::vector<std::string> numbers;
    while (numbers.size() < moveCount)
      numbers.push_back(std::to_string(numbers.size() + 1));
    ClaimStrategy strategy(arena, graph, *winner, choices);
    CARETAKER_TAKE(solved.strategy, tabulate(strategy, *winner, numbers, budget));
  }
  return solved;
}

} // namespace caretaker
