#include "higher/nested/ClaimGraph.h"

namespace caretaker {
namespace {

constexpr std::pair<FrameId, Priority> noFrame{FrameId(), noPriority};

/// A node with its table entries and its share of the arena's states takes some 300 bytes.
constexpr uint64_t stepsPerNode = 3;

} // namespace

ClaimGraph::ClaimGraph(NestedArena &arena, bool jumpsEverywhere, Budget &budget)
    : arena(arena), jumpsEverywhere(jumpsEverywhere), budget(budget),
      framesAtLevel(arena.levels()) {
  rootNode = position(arena.initial(), Context(arena.levels(), noFrame));
}

bool ClaimGraph::explore(llvm::function_ref<void()> report) {
  for (size_t count = 0; !unexpanded.empty() && !budget.exhausted(); ++count) {
    if (count % stepsBetweenReports == 0)
      report();
    auto [node, context] = unexpanded.back();
    unexpanded.pop_back();
    expand(node, context);
  }
  return !budget.exhausted();
}

NodeId ClaimGraph::addNode(Kind kind) {
  budget.spend(stepsPerNode);
  nodes.emplace_back().kind = kind;
  return NodeId(nodes.size() - 1);
}

void ClaimGraph::addEdge(NodeId source, NodeId target) {
  nodes[source].successors.push_back(target);
  nodes[target].predecessors.push_back(source);
}

void ClaimGraph::touch(llvm::ArrayRef<NodeId> changed) {
  constexpr std::array<bool, 2> both{true, true};
  for (llvm::SmallVector<NodeId> waiting(changed); !waiting.empty();) {
    Node &node = nodes[waiting.pop_back_val()];
    if (node.isSettled || std::exchange(node.isStale, both) == both)
      continue;
    waiting.append(node.kind == Kind::Jump ? nodes[node.call].successors : node.predecessors);
  }
}

void ClaimGraph::see(Priority priority, uint32_t upToLevel, Context &context) const {
  for (uint32_t level = 1; level <= upToLevel && !arena.isStair(level); ++level)
    if (auto &[frame, least] = context[level - 1]; frame)
      least = std::min(least, priority);
}

ClaimGraph::ContextId ClaimGraph::above(uint32_t level, Context context) {
  std::fill_n(context.begin(), level, noFrame);
  return contexts.intern(std::move(context));
}

NodeId ClaimGraph::position(StateId state, Context context) {
  Priority priority = arena.priority(state);
  see(priority, arena.levels(), context);
  ContextId id = contexts.intern(std::move(context));
  NodeId &node = positions[{state, id}];
  if (!node) {
    node = addNode(Kind::Position);
    nodes[node].state = state;
    nodes[node].owner = arena.owner(state);
    nodes[node].priority = priority;
    unexpanded.emplace_back(node, id);
  }
  return node;
}

void ClaimGraph::expand(NodeId node, ContextId context) {
  for (const NestedMove &move : arena.moves(nodes[node].state)) {
    budget.spend();
    NodeId next = move.kind == MoveKind::Push  ? call(move, context)
                  : move.kind == MoveKind::Pop ? pop(move, context)
                                               : position(move.target, contexts[context]);
    addEdge(node, next);
  }
}

NodeId ClaimGraph::call(const NestedMove &push, ContextId context) {
  NodeId &node = callNodes[{push.level, push.target, push.saved, context}];
  if (!node) {
    node = addNode(Kind::Call);
    calls[node] = {push, context};
    offer(node, {});
  }
  return node;
}

NodeId ClaimGraph::findOffer(NodeId call, const Claim &claim) const {
  for (NodeId offer : nodes[call].successors)
    if (*frameOf(offer).claim == claim)
      return offer;
  return {};
}

bool ClaimGraph::offer(NodeId call, Claim claim) {
  budget.spend(1 + (nodes[call].successors.size() + claim.size()) / 8);
  if (findOffer(call, claim))
    return false;
  auto [push, callerContext] = calls.lookup(call);
  Context context = contexts[callerContext];
  ClaimId claimId = claims.intern(std::move(claim));
  FrameId &frame = frameIds[{push.level, push.target, above(push.level, context), claimId}];
  if (!frame) {
    frame = frames.add({&claims[claimId], {}, {}});
    ++framesAtLevel[push.level - 1];
  }
  context[push.level - 1] = {frame, noPriority};
  NodeId entry = position(push.target, std::move(context));

  NodeId node = addNode(Kind::Offer);
  nodes[node].frame = frame;
  nodes[node].call = call;
  addEdge(node, entry);
  addEdge(call, node);
  touch(call);
  frames[frame].offers.push_back(node);
  if (jumpsEverywhere)
    for (OutcomeId outcome : frames[frame].outcomes)
      addJump(call, outcome);
  return true;
}

NodeId ClaimGraph::pop(const NestedMove &pop, ContextId context) {
  auto [frame, least] = contexts[context][pop.level - 1];
  assert(frame && "the arena popped an empty stack");
  OutcomeId outcome = outcomes.intern({pop.exit, least, above(pop.level, contexts[context])});
  NodeId &node = pops[{frame, outcome}];
  if (node)
    return node;
  bool isKept = static_cast<bool>(findCover(*frames[frame].claim, outcome));
  node = addNode(isKept ? Kind::Kept : Kind::Broken);
  nodes[node].frame = frame;
  nodes[node].outcome = outcome;
  if (!isKept) {
    frames[frame].outcomes.push_back(outcome);
    for (NodeId offer : frames[frame].offers) {
      if (jump(nodes[offer].call, outcome))
        touch(offer);
      else if (jumpsEverywhere)
        addJump(nodes[offer].call, outcome);
    }
  }
  return node;
}

// These two recurse once a level.
bool ClaimGraph::isAsEasy(FrameId first, FrameId second) const {
  if (!first || !second || first == second)
    return first == second;
  const Claim *larger = frames[first].claim, *smaller = frames[second].claim;
  if (auto known = comparisons.find({larger, smaller}); known != comparisons.end())
    return known->second;
  bool coversAll = llvm::all_of(*smaller, [&](OutcomeId one) { return findCover(*larger, one); });
  return comparisons[{larger, smaller}] = coversAll;
}

OutcomeId ClaimGraph::findCover(const Claim &claim, OutcomeId outcome) const {
  if (llvm::binary_search(claim, outcome))
    return outcome;
  budget.spend(claim.size() / 16);
  auto [exit, least, higher] = outcomes[outcome];
  auto isNoWorse = [&](const Open &actual, const Open &claimed) {
    return isAsGood(actual.second, claimed.second) && isAsEasy(actual.first, claimed.first);
  };
  for (OutcomeId member : claim)
    if (const auto &[claimedExit, claimedLeast, claimedHigher] = outcomes[member];
        claimedExit == exit && isAsGood(least, claimedLeast) &&
        std::ranges::equal(contexts[higher], contexts[claimedHigher], isNoWorse))
      return member;
  return {};
}

bool ClaimGraph::addJump(NodeId call, OutcomeId outcome) {
  if (nodes[call].isSettled || !budget.spend() || jump(call, outcome))
    return false;
  auto [push, callerContext] = calls.lookup(call);
  auto [exit, least, higher] = outcomes[outcome];
  Context context = contexts[higher];
  std::copy_n(contexts[callerContext].begin(), push.level, context.begin());
  see(least, push.level, context);
  NodeId next = position(arena.resume(push.level, push.saved, exit), std::move(context));

  NodeId node = addNode(Kind::Jump);
  nodes[node].priority = least;
  nodes[node].call = call;
  addEdge(node, next);
  touch(nodes[call].successors);
  jumps[{call, outcome}] = node;
  return true;
}

std::pair<uint32_t, size_t> ClaimGraph::busiestLevel() const {
  auto most = llvm::max_element(framesAtLevel);
  return {static_cast<uint32_t>(most - framesAtLevel.begin()) + 1, *most};
}

} // namespace caretaker
