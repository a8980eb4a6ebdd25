#include "simplify/ForbiddenPattern.h"

#include "support/Diagnostic.h"
#include "support/Interner.h"

#include <llvm/ADT/MapVector.h>

#include <map>

namespace caretaker {
namespace {

using Level = StairGraph::Level;
using NodeId = Id<struct InwardTag>;

/// The steps of a stair graph by their targets. In each, `target` holds the source.
struct Reversed {
  IdVector<StateId, std::vector<Level>> levels;
  llvm::DenseMap<std::pair<StateId, SymbolId>, llvm::SmallVector<Level, 1>> returns;

  explicit Reversed(const StairGraph &graph) : levels(graph.levels.size()) {
    for (StateId state : graph.levels.ids())
      for (Level step : graph.levels[state]) {
        StateId target = std::exchange(step.target, state);
        levels[target].push_back(step);
      }
    for (const Transition &move : graph.automaton.transitions)
      if (move.pops)
        returns[{move.target, *move.top}].push_back({move.source, move.letter});
  }
};

/// Grows a run from both ends: forwards from one state while the stack rises, and backwards from
/// another while the same symbols are popped.
class Inward {
public:
  struct Node {
    StateId up, down;
    /// The least priority on the stair of the rising part.
    Priority least;
    friend bool operator==(const Node &, const Node &) = default;
    friend llvm::hash_code hash_value(const Node &node) {
      return hashOf(node.up, node.down, node.least);
    }
  };
  enum class Steps { Any, CallFirst, LevelOnly, RisingOnly };

  Inward(const StairGraph &graph, const Reversed &reversed, StateId up, StateId down, Steps steps,
         Budget &budget)
      : graph(graph) {
    // The start of `CallFirst` gets a priority of its own, so that a run can come back to it.
    nodes.intern({up, down, steps == Steps::CallFirst ? UINT32_MAX : priorityOf(up)});
    arrivals.add({});
    for (size_t next = 0; next < nodes.size() && !budget.exhausted(); ++next) {
      NodeId from(next);
      Node node = nodes[from];
      auto add = [&](const Level *rise, const Level *fall) {
        budget.spend();
        StateId target = rise ? rise->target : node.up;
        nodes.intern({target, fall ? fall->target : node.down,
                      std::min({node.least, priorityOf(node.up), priorityOf(target)})});
        if (nodes.size() > arrivals.size())
          arrivals.add({from, rise ? *rise : Level(), fall ? *fall : Level()});
      };
      if (next > 0 || steps != Steps::CallFirst) {
        for (const Level &step : graph.levels[node.up])
          add(&step, nullptr);
        if (down)
          for (const Level &step : reversed.levels[node.down])
            add(nullptr, &step);
      }
      for (const StairGraph::Edge &call : graph.calls[node.up]) {
        Level rise{call.target, call.letter};
        if (steps == Steps::RisingOnly)
          add(&rise, nullptr);
        if (auto pops = reversed.returns.find({node.down, call.symbol});
            pops != reversed.returns.end())
          for (const Level &fall : pops->second)
            add(&rise, &fall);
      }
    }
    for (NodeId id : llvm::drop_begin(arrivals.ids(), steps == Steps::CallFirst))
      byEnds[{nodes[id].up, nodes[id].down}].push_back(id);
  }

  const Node &operator[](NodeId id) const { return nodes[id]; }
  /// Where the two parts can have got to, with one node for each least priority.
  llvm::MapVector<std::pair<StateId, StateId>, llvm::SmallVector<NodeId, 1>> byEnds;

  void spell(NodeId id, std::vector<LetterId> &rising, std::vector<LetterId> &falling,
             Budget &budget) const {
    std::vector<const Level *> rises;
    for (; arrivals[id].from; id = arrivals[id].from) {
      if (arrivals[id].rise.letter)
        rises.push_back(&arrivals[id].rise);
      if (arrivals[id].fall.letter)
        graph.spell(arrivals[id].fall, falling, budget);
    }
    for (const Level *rise : llvm::reverse(rises))
      graph.spell(*rise, rising, budget);
  }

private:
  struct Arrival {
    NodeId from;
    Level rise, fall;
  };
  Priority priorityOf(StateId state) const { return graph.automaton.states[state].priority; }

  const StairGraph &graph;
  Interner<NodeId, Node> nodes;
  IdVector<NodeId, Arrival> arrivals;
};

class PatternFinder {
public:
  PatternFinder(const StairGraph &graph, Budget &budget)
      : graph(graph), reversed(graph), budget(budget) {}

  llvm::Expected<PatternSearch> run() {
    PatternSearch result;
    for (StateId state : graph.levels.ids())
      for (const Level &step : graph.levels[state])
        if (step.entry && !result.pattern && !budget.exhausted())
          result.pattern = examine(state, step);
    if (budget.exhausted())
      return budget.error("looking for a forbidden pattern");

    // The relation is transitive, so a pair has more pairs below it than any of those has.
    llvm::sort(inside, [](const auto &left, const auto &right) {
      return std::pair(left.second.size(), left.first) <
             std::pair(right.second.size(), right.first);
    });
    for (const auto &[pair, below] : inside) {
      uint32_t height = 0;
      for (ClosedPair lower : below)
        height = std::max(height, result.heights.lookup(lower));
      result.heights[pair] = height + 1;
    }
    return result;
  }

private:
  const Inward &search(StateId up, StateId down, Inward::Steps steps) {
    return searches.try_emplace({up, down, steps}, graph, reversed, up, down, steps, budget)
        .first->second;
  }

  /// A rise and a rest, the one ending and the other starting in the closed pair, whose least
  /// priorities make the rise decide against the rest.
  std::optional<std::pair<NodeId, NodeId>> findRest(const Inward &outer, ClosedPair pair,
                                                    StateId turned, llvm::ArrayRef<NodeId> rises) {
    Priority ceiling = std::min(graph.automaton.states[pair.first].priority,
                                graph.automaton.states[pair.second].priority);
    if (llvm::none_of(rises, [&](NodeId rise) { return outer[rise].least < ceiling; }) ||
        !search(pair.first, {}, Inward::Steps::LevelOnly).byEnds.contains({turned, {}}))
      return std::nullopt;
    const Inward &inner = search(pair.second, turned, Inward::Steps::Any);
    for (NodeId rest : inner.byEnds.lookup({pair.first, turned}))
      for (NodeId rise : rises)
        if (outer[rise].least < inner[rest].least && (outer[rise].least ^ inner[rest].least) & 1)
          return std::pair(rise, rest);
    return std::nullopt;
  }

  std::optional<ForbiddenPattern> examine(StateId state, const Level &closed) {
    ClosedPair pair{state, closed.target};
    Inward outer(graph, reversed, pair.first, pair.second, Inward::Steps::CallFirst, budget);
    std::vector<ClosedPair> below;
    for (const auto &[ends, rises] : outer.byEnds)
      for (const Level &step : graph.levels[ends.first]) {
        ClosedPair inner{ends.first, step.target};
        if (!step.entry || !budget.spend())
          continue;
        auto found = findRest(outer, inner, ends.second, rises);
        if (found && inner == pair && !budget.exhausted())
          return spell(outer, found->first, found->second, closed);
        if (found)
          below.push_back(inner);
      }
    llvm::sort(below);
    below.erase(llvm::unique(below), below.end());
    inside.emplace_back(pair, std::move(below));
    return std::nullopt;
  }

  ForbiddenPattern spell(const Inward &outer, NodeId rise, NodeId rest, const Level &closed) {
    ForbiddenPattern pattern;
    auto [state, turned, least] = outer[rise];
    pattern.isRisingAccepted = least % 2 == 0;
    outer.spell(rise, pattern.rise, pattern.fall, budget);
    graph.spell(closed, pattern.cross, budget);
    search(closed.target, turned, Inward::Steps::Any)
        .spell(rest, pattern.rest, pattern.unrest, budget);
    auto spellPath = [&](StateId from, StateId to, Inward::Steps steps,
                         std::vector<LetterId> &out) {
      const Inward &paths = search(from, {}, steps);
      if (!budget.exhausted())
        paths.spell(paths.byEnds.lookup({to, {}}).front(), out, out, budget);
    };
    spellPath(state, turned, Inward::Steps::LevelOnly, pattern.turn);
    spellPath(graph.automaton.initial[0], state, Inward::Steps::RisingOnly, pattern.stem);
    return pattern;
  }

  const StairGraph &graph;
  Reversed reversed;
  Budget &budget;
  std::map<std::tuple<StateId, StateId, Inward::Steps>, Inward> searches;
  std::vector<std::pair<ClosedPair, std::vector<ClosedPair>>> inside;
};

} // namespace

llvm::Expected<PatternSearch> findForbiddenPattern(const StairGraph &graph, Budget &budget) {
  return PatternFinder(graph, budget).run();
}

} // namespace caretaker
