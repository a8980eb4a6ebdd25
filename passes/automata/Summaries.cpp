#include "automata/Summaries.h"

namespace caretaker {
namespace {

std::pair<uint32_t, uint32_t> keyOf(uint32_t owner, StateId state, bool isMarked) {
  return {owner * 2 + isMarked, state.index()};
}

} // namespace

Summaries::Summaries(PushdownSystem &system, Budget &budget) : system(system), budget(budget) {
  frames.add({});
}

void Summaries::recordEdges(MovePredicate isMarked, bool looksInside) {
  isMarkedMove = isMarked;
  marksSummaries = looksInside;
}

uint64_t Summaries::addCosts(uint64_t left, uint64_t right) {
  constexpr uint64_t ceiling = uint64_t{1} << 62;
  return std::min(left + right, ceiling);
}

Summaries::NodeId Summaries::cheapestNode(StateId state) const {
  return state.index() < states.size() ? states[state].cheapest : NodeId();
}

Summaries::StateFacts &Summaries::factsOf(StateId state) {
  if (state.index() >= states.size())
    states.resize(size_t{state.index()} + 1);
  return states[state];
}

Summaries::NodeId Summaries::findNode(FrameId frame, StateId state, bool isMarked) const {
  NodeId first = states[state].firstNode;
  if (!first || (nodes[first].frame == frame && nodes[first].isMarked == isMarked))
    return first;
  return laterNodes.lookup(keyOf(frame.index(), state, isMarked));
}

Summaries::NodeId Summaries::relax(FrameId frame, StateId state, bool isMarked, uint64_t cost,
                                   Step arrival) {
  // An exhausted system may name any state.
  if (!budget.spend())
    return {};
  StateFacts &facts = factsOf(state);
  NodeId id = findNode(frame, state, isMarked);
  if (!id) {
    id = nodes.add({.arrival = {}, .frame = frame, .state = state, .isMarked = isMarked});
    (facts.firstNode ? laterNodes[keyOf(frame.index(), state, isMarked)] : facts.firstNode) = id;
  }
  if (Node &node = nodes[id]; !node.isSettled && cost < node.cost) {
    node.cost = cost;
    node.arrival = arrival;
    open.emplace(cost, id.index());
  }
  return id;
}

/// Takes a step that stays in its frame.
void Summaries::follow(Step step, StateId target, uint64_t cost, bool isMarked) {
  const Node &from = nodes[step.from];
  bool atBottom = from.frame == bottomFrame;
  isMarked = isMarked && marksSummaries;
  if (from.ownsEdges)
    recorded.push_back({step, target, atBottom, isMarked, cost});
  relax(from.frame, target, !atBottom && (from.isMarked || isMarked), addCosts(from.cost, cost),
        step);
}

void Summaries::resume(const Caller &caller, const Return &way) {
  follow({caller.node, caller.move, way.exit, way.pop}, way.target, addCosts(caller.cost, way.cost),
         caller.isMarked || way.isMarked);
}

void Summaries::leave(NodeId exit, SiteId site) {
  if (!budget.spend())
    return;
  llvm::SmallVector<Move, 4> pops;
  system.pops(nodes[exit].state, sites[site].symbol, pops);
  uint64_t inside = nodes[exit].cost - nodes[frames[nodes[exit].frame].entry].cost;
  for (uint32_t position = 0; position < pops.size(); ++position) {
    const Move &pop = pops[position];
    bool isMarked = nodes[exit].isMarked || (marksSummaries && marks(pop));
    Return way{addCosts(inside, pop.cost), exit, position, pop.target, isMarked,
               sites[site].returns};
    ReturnId &cheapest = cheapestReturn.slot(site, pop.target.index() * 2 + isMarked);
    if (cheapest && returns[cheapest].cost <= way.cost)
      continue;
    cheapest = sites[site].returns = returns.add(way);
    for (CallerId caller = sites[site].callers; caller; caller = callers[caller].next)
      resume(callers[caller], way);
  }
}

void Summaries::call(NodeId node, uint32_t position, const Move &push) {
  Step step{node, position, {}, 0};
  if (nodes[node].ownsEdges)
    recorded.push_back({step, push.target, false, marks(push), push.cost});
  if (!factsOf(push.target).entered)
    states[push.target].entered = frames.add({});
  FrameId frame = states[push.target].entered;
  frames[frame].entry =
      relax(frame, push.target, false, addCosts(nodes[node].cost, push.cost), step);
  if (budget.exhausted())
    return;

  SiteId &slot = siteIndex.slot(push.symbol, frame.index());
  if (!slot) {
    slot = frames[frame].sites = sites.add({push.symbol, {}, {}, frames[frame].sites});
    for (ExitId exit = frames[frame].exits; exit; exit = exits[exit].next)
      leave(exits[exit].node, slot);
  }
  Site &site = sites[slot];
  site.callers = callers.add({node, position, push.cost, marks(push), site.callers});
  for (ReturnId way = site.returns; way; way = returns[way].next)
    resume(callers[site.callers], returns[way]);
}

void Summaries::expandNode(NodeId node) {
  StateId state = nodes[node].state;
  FrameId frame = nodes[node].frame;
  if (isMarkedMove)
    nodes[node].ownsEdges = !std::exchange(states[state].hasEdges[frame == bottomFrame], true);

  llvm::SmallVector<Move, 8> moves;
  system.moves(state, moves);
  for (uint32_t position = 0; position < moves.size() && !budget.exhausted(); ++position) {
    const Move &move = moves[position];
    if (move.kind == MoveKind::Push)
      call(node, position, move);
    else
      follow({node, position, {}, 0}, move.target, move.cost, marks(move));
  }

  if (budget.exhausted() || !system.mayPop(state))
    return;
  if (frame == bottomFrame) {
    moves.clear();
    system.pops(state, SymbolId(), moves);
    for (uint32_t position = 0; position < moves.size(); ++position)
      follow({node, popsBottom, {}, position}, moves[position].target, moves[position].cost,
             marks(moves[position]));
    return;
  }
  frames[frame].exits = exits.add({node, frames[frame].exits});
  for (SiteId site = frames[frame].sites; site; site = sites[site].next)
    leave(node, site);
}

llvm::Expected<Summaries::NodeId> Summaries::settleNext() {
  if (nodes.empty())
    relax(bottomFrame, system.initial(), false, 0, {});
  if (NodeId node = std::exchange(unexpanded, {}); node && !budget.exhausted())
    expandNode(node);
  if (budget.exhausted())
    return budget.error("searching the runs");

  while (!open.empty()) {
    NodeId id(open.top().second);
    open.pop();
    Node &node = nodes[id];
    if (std::exchange(node.isSettled, true))
      continue;
    // A marked node that is no dearer can do all that this one can.
    if (marksSummaries && !node.isMarked)
      if (NodeId twin = findNode(node.frame, node.state, true); twin && nodes[twin].isSettled)
        continue;
    if (!states[node.state].cheapest)
      states[node.state].cheapest = id;
    return unexpanded = id;
  }
  return NodeId();
}

std::vector<Summaries::Step> Summaries::stepsTo(NodeId node) const {
  std::vector<Step> steps;
  for (; nodes[node].arrival.from; node = nodes[node].arrival.from)
    steps.push_back(nodes[node].arrival);
  std::reverse(steps.begin(), steps.end());
  return steps;
}

/// Visits every move of the steps, the last first, until `visit` returns false.
bool Summaries::walkBackwards(llvm::ArrayRef<Step> steps,
                              llvm::function_ref<bool(const Step &, bool isPop)> visit) const {
  std::vector<const Step *> unfinished;
  for (const Step &outer : llvm::reverse(steps)) {
    const Step *step = &outer;
    while (step) {
      if (!visit(*step, step->exit || step->move == popsBottom))
        return false;
      if (step->exit)
        unfinished.push_back(step);
      NodeId node = step->exit ? step->exit : step->from;
      while (!unfinished.empty() && node == frames[nodes[node].frame].entry) {
        if (!visit(*unfinished.back(), false))
          return false;
        node = unfinished.back()->from;
        unfinished.pop_back();
      }
      step = unfinished.empty() ? nullptr : &nodes[node].arrival;
    }
  }
  return true;
}

llvm::Expected<Run> Summaries::expand(llvm::ArrayRef<Step> steps) {
  constexpr llvm::StringLiteral stage = "spelling out a run";
  uint64_t before = budget.spent();
  if (!walkBackwards(steps, [&](const Step &, bool) { return budget.spend(); }))
    return budget.error(stage);

  Run run(budget.spent() - before);
  auto slot = run.rbegin();
  llvm::SmallVector<Move, 8> moves;
  bool isWhole = walkBackwards(steps, [&](const Step &step, bool isPop) {
    moves.clear();
    if (step.move != popsBottom)
      system.moves(nodes[step.from].state, moves);
    if (isPop && !budget.exhausted()) {
      SymbolId top = step.exit ? moves[step.move].symbol : SymbolId();
      moves.clear();
      system.pops(nodes[step.exit ? step.exit : step.from].state, top, moves);
    }
    if (budget.exhausted())
      return false;
    *slot++ = moves[isPop ? step.pop : step.move];
    return true;
  });
  if (!isWhole)
    return budget.error(stage);
  return run;
}

} // namespace caretaker
