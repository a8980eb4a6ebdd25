#include "pointers/solver/FlowGraph.h"

namespace caretaker::pointers {
namespace {

/// So many elements of sets take the memory of one step of the budget.
constexpr uint64_t elementsPerStep = 24;

/// How a set has changed since it was last passed on.
class Growth {
public:
  Growth(const AddressSets &sets, SetId before, SetId after)
      : sets(sets), before(before), after(after) {}

  /// All of it, or nothing if it is as it was.
  SetId grownSet() const { return before == after ? AddressSets::empty : after; }
  llvm::ArrayRef<AddressId> added() {
    if (before != after && !std::exchange(isKnown, true))
      std::ranges::set_difference(sets[after], sets[before], std::back_inserter(elements));
    return elements;
  }

private:
  const AddressSets &sets;
  SetId before, after;
  bool isKnown = false;
  llvm::SmallVector<AddressId, 32> elements;
};

} // namespace

NodeId FlowGraph::addNode(Holds holds) {
  uint8_t widening = holds == Holds::Pooled    ? ToPool | ToLiterals
                     : holds == Holds::Narrow  ? DropPool
                     : holds == Holds::Handles ? KeepHandles
                                               : 0;
  return nodes.add({.holds = holds, .widening = widening});
}

FlowGraph::Value FlowGraph::valueOf(const Address &address) {
  SetId set = sets.of(addresses.intern(address));
  const Object &object = addresses.objects[address.object];
  if (object.kind == Object::Kind::Function)
    return {.functions = set};
  return object.isSummary() ? Value{.summaries = set} : Value{.objects = set};
}

FlowGraph::Value FlowGraph::dataValueOf(llvm::SmallVectorImpl<AddressId> &elements) {
  llvm::MutableArrayRef<AddressId> all = elements;
  size_t count =
      llvm::partition(all, [&](AddressId id) { return addresses.objectAt(id).isSummary(); }) -
      all.begin();
  return {.objects = sets.of(all.drop_front(count)), .summaries = sets.of(all.take_front(count))};
}

FlowGraph::Value FlowGraph::unite(Value first, Value second) {
  return {sets.unite(first.objects, second.objects), sets.unite(first.summaries, second.summaries),
          sets.unite(first.functions, second.functions)};
}

NodeId FlowGraph::constant(const Address &address) {
  auto [entry, isNew] = constants.try_emplace(addresses.intern(address));
  if (isNew) {
    Value value = valueOf(address);
    entry->second = nodes.add({.held = value, .passed = value, .isConstant = true});
  }
  return entry->second;
}

void FlowGraph::add(NodeId node, const Address &address) {
  if (node)
    add(node, valueOf(address));
}

void FlowGraph::add(NodeId id, Value value) {
  Node &node = nodes[id];
  Value grown = unite(node.held, widened(value, node.widening));
  if (grown == node.held)
    return;
  if (uint8_t wanted = node.holds == Holds::AnyNumber ? 0 : wideningFor(grown);
      wanted & ~node.widening)
    grown = widened(grown, node.widening |= wanted);
  node.held = grown;
  if (node.edgeCount > 0)
    grownNodes.insert(id.index());
  else
    node.passed = grown;
}

uint8_t FlowGraph::wideningFor(Value value) const {
  uint8_t widening = 0;
  if (sets.poolableCount(value.objects) > limits.addressesPerValue)
    widening |= ToPool;
  if (sets.literalCount(value.objects) > limits.addressesPerValue)
    widening |= ToLiterals;
  if (sets[value.summaries].size() > limits.fieldsPerValue &&
      addresses.objects[Addresses::pool].escape != Object::Escape::None)
    widening |= ToAnyField;
  return widening;
}

Address FlowGraph::pooled(const Address &address) {
  if (!std::exchange(addresses.objects[address.object].isPooled, true))
    defer([this, object = address.object] { onPooled(object); });
  return {.object = Addresses::pool, .field = address.field};
}

/// Outside memory includes a pool that has escaped.
static Address anyFieldOf(const Addresses &addresses, ObjectId summary) {
  if (addresses.objects[summary].kind == Object::Kind::Library)
    return {.object = summary, .field = Fields::any};
  return addresses.startOf(Addresses::outside);
}

FlowGraph::Value FlowGraph::widened(Value value, uint8_t widening) {
  if (widening == 0)
    return value;
  Value rest{.summaries = value.summaries,
             .functions = widening & KeepHandles ? AddressSets::empty : value.functions};
  if (uint8_t ofSummaries = widening & ~(ToPool | ToLiterals))
    rest.summaries = widened(value.summaries, ofSummaries).summaries;
  return unite(widened(value.objects, widening), rest);
}

FlowGraph::Value FlowGraph::widened(SetId set, uint8_t widening) {
  if (set == AddressSets::empty)
    return {};
  auto [entry, isNew] = widenedSets.try_emplace({set, widening});
  if (!isNew)
    return entry->second;
  llvm::SmallVector<AddressId, 64> result;
  for (AddressId id : sets[set]) {
    const Object &object = addresses.objectAt(id);
    if ((widening & KeepHandles) && object.kind != Object::Kind::Handle &&
        object.kind != Object::Kind::Outside)
      continue;
    if ((widening & ToPool) && object.hasOffsets() && !object.isTraced)
      id = addresses.intern(pooled(addresses[id]));
    else if ((widening & ToLiterals) && object.kind == Object::Kind::Literal)
      id = addresses.intern(addresses.startOf(Addresses::literals));
    else if ((widening & (DropPool | KeepHandles | ToStart)) && object.isSummary())
      id = addresses.intern(addresses.startOf(addresses[id].object));
    if ((widening & ToAnyField) && addresses.objectAt(id).isSummary())
      id = addresses.intern(anyFieldOf(addresses, addresses[id].object));
    if (!(widening & DropPool) || addresses[id].object != Addresses::pool)
      result.push_back(id);
  }
  return entry->second = dataValueOf(result);
}

AddressId FlowGraph::moved(AddressId from, MoveId move) {
  auto [entry, isNew] = movedAddresses.try_emplace({from, move});
  if (!isNew)
    return entry->second;
  std::optional<Address> address = addresses.moved(addresses[from], moves[move]);
  if (!address)
    return AddressId();
  const Object &object = addresses.objects[address->object];
  if (object.hasOffsets() && object.addressCount > limits.addressesPerObject &&
      !addresses.find(*address)) {
    if (object.isTraced)
      address = Address{address->object, address->field, 0, 1};
    else
      address = pooled(*address);
  }
  return entry->second = addresses.intern(*address);
}

FlowGraph::Value FlowGraph::moved(SetId set, MoveId move) {
  if (set == AddressSets::empty)
    return {};
  auto [entry, isNew] = movedSets.try_emplace({set, move});
  if (!isNew)
    return entry->second;
  llvm::SmallVector<AddressId, 64> result;
  for (AddressId from : sets[set])
    if (AddressId to = moved(from, move))
      result.push_back(to);
  return entry->second = dataValueOf(result);
}

FlowGraph::Value FlowGraph::moved(Value value, MoveId move) {
  if (!move)
    return value;
  const Move &how = moves[move];
  Value rest{.summaries = value.summaries,
             .functions = how.kind == Move::Kind::Integer ? value.functions : AddressSets::empty};
  // Selecting a field forgets the old one, and a step forward stays in it.
  if (how.field)
    rest.summaries = widened(value.summaries, ToStart).summaries;
  if (how.field || how.bytes < 0)
    rest.summaries = moved(rest.summaries, move).summaries;
  return unite(moved(value.objects, move), rest);
}

void FlowGraph::link(NodeId from, Edge edge) {
  budget.spend();
  Node &node = nodes[from];
  if (!node.isConstant) {
    if ((node.edgeCount & (node.edgeCount - 1)) == 0) {
      Edge *larger = edgeStorage.Allocate<Edge>(std::max(2 * node.edgeCount, 1U));
      std::copy_n(std::exchange(node.edges, larger), node.edgeCount, larger);
    }
    node.edges[node.edgeCount++] = edge;
  }
  if (edge.target)
    add(edge.target, moved(node.passed, MoveId(edge.label)));
}

void FlowGraph::addEdge(NodeId from, NodeId to) {
  if (!from || !to || from == to)
    return;
  // Most repeats come in a row. The rest cost less than a table to find them would.
  const Node &node = nodes[from];
  if (node.edgeCount == 0 || node.edges[node.edgeCount - 1] != Edge{to})
    link(from, {to});
}

void FlowGraph::addMove(NodeId from, const Move &move, NodeId to) {
  if (from && to)
    link(from, {.target = to, .label = moves.intern(move).index()});
}

NodeId FlowGraph::movedNode(NodeId from, const Move &move) {
  if (!from)
    return {};
  MoveId id = moves.intern(move);
  auto [entry, isNew] = movedNodes.try_emplace({from, id});
  if (isNew)
    link(from, {.target = entry->second = addNode(), .label = id.index()});
  return entry->second;
}

void FlowGraph::watch(NodeId node, Watches what, Watcher watcher) {
  if (!node)
    return;
  auto index = static_cast<uint32_t>(watchers.size());
  watchers.push_back(std::move(watcher));
  link(node, {.label = 2 * index + (what == Watches::Everything)});
  Value passed = nodes[node].passed;
  for (SetId set : {passed.objects, passed.summaries,
                    what == Watches::Everything ? passed.functions : AddressSets::empty})
    if (set != AddressSets::empty)
      defer([this, index, set] {
        for (AddressId address : sets[set])
          watchers[index](address);
      });
}

void FlowGraph::pass(NodeId id) {
  Value held = nodes[id].held;
  Value before = std::exchange(nodes[id].passed, held);
  Growth objects(sets, before.objects, held.objects);
  Growth summaries(sets, before.summaries, held.summaries);
  Growth functions(sets, before.functions, held.functions);
  Value grown{objects.grownSet(), summaries.grownSet(), functions.grownSet()};
  llvm::ArrayRef edges(nodes[id].edges, nodes[id].edgeCount);
  for (Edge edge : llvm::reverse(edges)) {
    if (edge.target) {
      add(edge.target, moved(grown, MoveId(edge.label)));
      continue;
    }
    for (Growth *part : {&objects, &summaries, &functions})
      if (part != &functions || edge.label % 2 == 1)
        for (AddressId address : part->added())
          watchers[edge.label / 2](address);
  }
}

void FlowGraph::solve() {
  while (!budget.exhausted() && (!tasks.empty() || !grownNodes.empty())) {
    uint64_t stored = sets.storedCount();
    if (!tasks.empty()) {
      std::function<void()> task = std::move(tasks.front());
      tasks.pop_front();
      task();
    } else {
      pass(NodeId(grownNodes.take()));
    }
    budget.spend(sets.storedCount() / elementsPerStep - stored / elementsPerStep);
  }
}

void FlowGraph::close() {
  dataSets.reserve(nodes.size());
  for (const Node &node : nodes)
    dataSets.push_back(sets.unite(node.held.objects, node.held.summaries));
}

} // namespace caretaker::pointers
