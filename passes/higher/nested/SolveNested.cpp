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

/// The finite game in which one player picks among the claims on offer, and its solution. Only the
/// part that has gone stale is solved again.
class ClaimGame {
public:
  ClaimGame(ClaimGraph &graph, Player claimant) : graph(graph), claimant(claimant) {}

  /// Nodes that Eve loses in `bound`, if it is given, count as lost. Returns the nodes that it
  /// solved.
  llvm::Expected<std::vector<NodeId>> solve(const ClaimGame *bound, Budget &budget) {
    results.resize(graph.size());
    std::vector<NodeId> nodes;
    ParityGame game = listStalePart(bound, nodes);
    budget.spend(game.targets.size() / 4);
    CARETAKER_TAKE(ParitySolution solution, solveParity(game, budget));
    Components components = findComponents(game.size(), [&](Vertex vertex) {
      if (solution.winners[vertex] == Player::Adam)
        return llvm::ArrayRef<Vertex>();
      return game.owners[vertex] == Player::Eve ? llvm::ArrayRef(solution.choices[vertex])
                                                : game.successors(vertex);
    });
    std::vector<NodeId> solved;
    for (auto [vertex, node] : llvm::enumerate(nodes)) {
      results[node].vertex = noVertex;
      if (!isOpen(node))
        continue;
      Vertex next = solution.choices[vertex];
      results[node] = {solution.winners[vertex], next == noVertex ? NodeId() : nodes[next],
                       componentCount + components.componentOf[vertex]};
      graph.markSolved(node, claimant);
      solved.push_back(node);
    }
    componentCount += components.isCyclic.size();
    return solved;
  }

  Player winner(NodeId node) const {
    return graph[node].isSettled ? Player::Eve : results[node].winner;
  }
  /// Where the node's owner wins, the successor to take; else none.
  NodeId choice(NodeId node) const { return results[node].choice; }
  /// True promises that no play by Eve's strategy leads from the first node to the second.
  bool neverLeads(NodeId from, NodeId to) const {
    return graph[from].isSettled || results[from].component < results[to].component;
  }

  /// The opponent may jump to the outcomes that the claimant counts on.
  llvm::SmallVector<NodeId> successors(NodeId id) const {
    const ClaimGraph::Node &node = graph[id];
    llvm::SmallVector<NodeId> result(node.successors.begin(), node.successors.end());
    if (node.kind != Kind::Offer)
      return result;
    const ClaimGraph::Frame &frame = graph.frameOf(id);
    for (OutcomeId outcome : claimant == Player::Eve ? *frame.claim : frame.outcomes)
      if (NodeId jump = graph.jump(node.call, outcome))
        result.push_back(jump);
    return result;
  }

private:
  struct Result {
    Player winner = Player::Adam;
    NodeId choice;
    /// Of what Eve's strategy leaves of the game. No edge there leads to a higher one.
    size_t component = 0;
    /// Only during `solve`.
    Vertex vertex = noVertex;
  };

  bool isOpen(NodeId node) const {
    return !graph[node].isSettled && graph[node].isStale[static_cast<size_t>(claimant)];
  }

  Player ownerOf(const ClaimGraph::Node &node) const {
    switch (node.kind) {
    case Kind::Call: return claimant;
    case Kind::Offer: return opponent(claimant);
    case Kind::Kept: return Player::Adam;
    case Kind::Broken: return Player::Eve;
    default: return node.owner;
    }
  }

  /// A node whose winner is known becomes a dead end of the loser.
  ParityGame listStalePart(const ClaimGame *bound, std::vector<NodeId> &nodes) {
    auto vertexFor = [&](NodeId node) {
      Vertex &vertex = results[node].vertex;
      if (vertex == noVertex) {
        vertex = static_cast<Vertex>(nodes.size());
        nodes.push_back(node);
      }
      return vertex;
    };
    ParityGame game;
    for (vertexFor(graph.root()); game.size() < nodes.size();) {
      NodeId node = nodes[game.size()];
      if (!isOpen(node))
        game.add(opponent(winner(node)), noPriority, {});
      else if (bound && bound->winner(node) == Player::Adam)
        game.add(Player::Eve, noPriority, {});
      else
        game.add(ownerOf(graph[node]), graph[node].priority,
                 llvm::to_vector(llvm::map_range(successors(node), vertexFor)));
    }
    return game;
  }

  ClaimGraph &graph;
  Player claimant;
  IdVector<NodeId, Result> results;
  size_t componentCount = 0;
};

/// Reads new claims off Eve's strategy in the game where Adam picks them, which she wins.
class Refinement {
public:
  Refinement(const ClaimGraph &graph, const ClaimGame &game) : graph(graph), game(game) {}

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
      bool closesNoCycle = game.neverLeads(graph[jump].successors[0], call);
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
  IdVector<NodeId, bool> isSeen;
  llvm::SmallVector<NodeId> waiting;
  std::vector<std::pair<NodeId, Claim>> missing;
};

/// Adam's strategy counts on winning with the unclaimed outcomes that it reaches. Adds the jumps
/// that put that to the test, and returns whether any were missing.
bool addMissingJumps(ClaimGraph &graph, const ClaimGame &game, Budget &budget) {
  llvm::SetVector<NodeId> reached;
  llvm::DenseMap<FrameId, std::vector<OutcomeId>> outcomes;
  reached.insert(graph.root());
  for (size_t next = 0; next < reached.size(); ++next) {
    NodeId node = reached[next];
    if (NodeId chosen = game.choice(node))
      reached.insert(chosen);
    else
      for (NodeId successor : game.successors(node))
        reached.insert(successor);
    if (graph[node].kind == Kind::Broken)
      outcomes[graph[node].frame].push_back(graph[node].outcome);
  }
  budget.spend(reached.size() / 4);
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
  ClaimStrategy(NestedArena &arena, const ClaimGraph &graph, Player player, const ClaimGame &game)
      : arena(arena), graph(graph), player(player), game(game) {}

  uint32_t levels() const override { return arena.levels(); }
  StateId initial() override { return StateId(graph.root().index()); }
  Player owner(StateId state) override { return at(NodeId(state.index())).owner; }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    NodeId id(state.index());
    const ClaimGraph::Node &position = at(id);
    llvm::SmallVector<NestedMove, 4> result;
    for (auto [move, next] : llvm::zip_equal(arena.moves(position.state), position.successors)) {
      if (position.owner == player && (next != game.choice(id) || !result.empty()))
        continue;
      if (move.kind == MoveKind::Internal)
        result.push_back(NestedMove::step(StateId(next.index()), move.label));
      else if (move.kind == MoveKind::Push)
        result.push_back(
            NestedMove::push(move.level, after(game.choice(next)), SymbolId(next.index())));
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
      outcome = graph.findCover(*graph.frameOf(game.choice(call)).claim, outcome);
    return after(graph.jump(call, outcome));
  }

private:
  const ClaimGraph::Node &at(NodeId node) const { return graph[node]; }
  StateId after(NodeId node) const { return StateId(at(node).successors[0].index()); }

  NestedArena &arena;
  const ClaimGraph &graph;
  Player player;
  const ClaimGame &game;
};

/// Solves the two games once, and adds the jumps or claims that they show to be missing. Returns
/// the winner once that is known. Adam picks the claims in the generous game, and Eve in the strict
/// one.
llvm::Expected<std::optional<Player>> playRound(ClaimGraph &graph, ClaimGame &generous,
                                                ClaimGame &strict, Budget &budget) {
  CARETAKER_TRY(generous.solve(nullptr, budget).takeError());
  if (generous.winner(graph.root()) == Player::Adam)
    return addMissingJumps(graph, generous, budget) ? std::nullopt : std::optional(Player::Adam);

  CARETAKER_TAKE(std::vector<NodeId> solved, strict.solve(&generous, budget));
  for (NodeId node : solved)
    if (strict.winner(node) == Player::Eve)
      graph.settle(node);
  if (graph[graph.root()].isSettled)
    return Player::Eve;

  budget.spend(graph.size() / 256);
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
  auto report = [&] {
    if (request.progress)
      request.progress(stage());
  };
  ClaimGame generous(graph, Player::Adam), strict(graph, Player::Eve);
  std::optional<Player> winner;
  while (!winner) {
    if (!graph.explore(report))
      return budget.error(stage());
    // Only the budget can fail a round, and the stage tells more than the finite solver can.
    if (llvm::errorToBool(playRound(graph, generous, strict, budget).moveInto(winner)) ||
        budget.exhausted())
      return budget.error(stage());
  }

  Solved solved{*winner, std::nullopt};
  if (request.wantsStrategy) {
    std::vector<std::string> numbers;
    while (numbers.size() < moveCount)
      numbers.push_back(std::to_string(numbers.size() + 1));
    ClaimStrategy strategy(arena, graph, *winner, *winner == Player::Eve ? strict : generous);
    CARETAKER_TAKE(solved.strategy, tabulate(strategy, *winner, numbers, budget));
  }
  return solved;
}

std::vector<std::string> namesOfLevels(uint32_t count) {
  std::vector<std::string> names;
  while (names.size() < count)
    names.push_back(fmt::format("level {}", names.size() + 1));
  return names;
}

} // namespace caretaker
