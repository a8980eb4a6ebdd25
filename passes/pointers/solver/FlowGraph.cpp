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

FlowGraph::Value FlowGraph::valueOf(const Address &address) {
  SetId set = sets.of(addresses.intern(address));
  if (addresses.objects[address.object].kind == Object::Kind::Function)
    return {.functions = set};
  return {.data = set};
}

NodeId FlowGraph::constant(const Address &address) {
  auto [entry, isNew] = constants.try_emplace(addresses.intern(address));
  if (isNew) {
    Value value = valueOf(address);
    entry->second = nodes.add({.held = value, .passed = value});
  }
  return entry->second;
}

void FlowGraph::add(NodeId node, const Address &address) {
  if (node)
    add(node, valueOf(address));
}

void FlowGraph::add(NodeId id, Value value) {
  Node &node = nodes[id];
  bool hasGrown = addData(node, value.data);
  if (node.holds != Holds::Handles) {
    SetId functions = sets.unite(node.held.functions, value.functions);
    hasGrown |= functions != std::exchange(node.held.functions, functions);
  }
  if (hasGrown)
    grownNodes.insert(id.index());
}

bool FlowGraph::addData(Node &node, SetId set) {
  if (set == node.held.data || set == AddressSets::empty)
    return false;
  if (node.holds == Holds::Pooled)
    node.widening |= ToPool | ToLiterals;
  if (node.holds == Holds::Narrow)
    node.widening |= DropPool;
  if (node.holds == Holds::Handles)
    node.widening |= KeepHandles;
  SetId grown = sets.unite(node.held.data, widened(set, node.widening));
  if (grown == node.held.data)
    return false;
  if (node.holds != Holds::AnyNumber) {
    uint8_t widening = node.widening;
    if (sets.poolableCount(grown) > limits.addressesPerValue)
      widening |= ToPool;
    if (sets.literalCount(grown) > limits.addressesPerValue)
      widening |= ToLiterals;
    if (sets.summaryCount(grown) > limits.fieldsPerValue &&
        addresses.objects[Addresses::pool].escape != Object::Escape::None)
      widening |= ToAnyField;
    if (widening != node.widening)
      grown = widened(grown, node.widening = widening);
  }
  node.held.data = grown;
  return true;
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

SetId FlowGraph::widened(SetId set, uint8_t widening) {
  if (widening == 0)
    return set;
  auto [entry, isNew] = widenedSets.try_emplace({set, widening});
  if (!isNew)
    return entry->second;
  std::vector<AddressId> result;
  for (AddressId id : sets[set]) {
    const Object &object = addresses.objectAt(id);
    if ((widening & KeepHandles) && object.kind != Object::Kind::Handle &&
        object.kind != Object::Kind::Outside)
      continue;
    if ((widening & ToPool) && object.hasOffsets() && !object.isTraced)
      id = addresses.intern(pooled(addresses[id]));
    else if ((widening & ToLiterals) && object.kind == Object::Kind::Literal)
      id = addresses.intern(addresses.startOf(Addresses::literals));
    else if ((widening & (DropPool | KeepHandles)) && object.isSummary())
      id = addresses.intern(addresses.startOf(addresses[id].object));
    if ((widening & ToAnyField) && addresses.objectAt(id).isSummary())
      id = addresses.intern(anyFieldOf(addresses, addresses[id].object));
    if (!(widening & DropPool) || addresses[id].object != Addresses::pool)
      result.push_back(id);
  }
  return entry->second = sets.of(std::move(result));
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

SetId FlowGraph::moved(SetId set, MoveId move) {
  if (set == AddressSets::empty)
    return set;
  auto [entry, isNew] = movedSets.try_emplace({set, move});
  if (!isNew)
    return entry->second;
  std::vector<AddressId> result;
  for (AddressId from : sets[set])
    if (AddressId to = moved(from, move))
      result.push_back(to);
  return entry->second = sets.of(std::move(result));
}

FlowGraph::Value FlowGraph::moved(Value value, MoveId move) {
  if (!move)
    return value;
  bool keepsFunctions = moves[move].kind == Move::Kind::Integer;
  return {moved(value.data, move), keepsFunctions ? value.functions : AddressSets::empty};
}

void FlowGraph::link(NodeId from, Edge edge) {
  budget.spend();
  edge.next = nodes[from].firstEdge;
  nodes[from].firstEdge = edges.add(edge);
  if (edge.target)
    add(edge.target, moved(nodes[from].passed, edge.move));
}

void FlowGraph::addEdge(NodeId from, NodeId to) {
  if (from && to && from != to && plainEdges.insert({from, to}).second)
    link(from, {.target = to});
}

void FlowGraph::addMove(NodeId from, const Move &move, NodeId to) {
  if (from && to)
    link(from, {.target = to, .move = moves.intern(move)});
}

NodeId FlowGraph::movedNode(NodeId from, const Move &move) {
  if (!from)
    return {};
  MoveId id = moves.intern(move);
  auto [entry, isNew] = movedNodes.try_emplace({from, id});
  if (isNew)
    link(from, {.target = entry->second = addNode(), .move = id});
  return entry->second;
}

void FlowGraph::watch(NodeId node, Watches what, Watcher watcher) {
  if (!node)
    return;
  auto index = static_cast<uint32_t>(watchers.size());
  watchers.push_back(std::move(watcher));
  link(node, {.watcher = index, .watchesFunctions = what == Watches::Everything});
  Value passed = nodes[node].passed;
  for (SetId set :
       {passed.data, what == Watches::Everything ? passed.functions : AddressSets::empty})
    if (set != AddressSets::empty)
      defer([this, index, set] {
        for (AddressId address : sets[set])
          watchers[index](address);
      });
}

void FlowGraph::pass(NodeId id) {
  Value held = nodes[id].held;
  Value before = std::exchange(nodes[id].passed, held);
  Growth data(sets, before.data, held.data), functions(sets, before.functions, held.functions);
  Value grown{data.grownSet(), functions.grownSet()};
  for (EdgeId at = nodes[id].firstEdge; at; at = edges[at].next) {
    Edge edge = edges[at];
    if (edge.target) {
      add(edge.target, moved(grown, edge.move));
      continue;
    }
    for (AddressId address : data.added())
      watchers[edge.watcher](address);
    if (edge.watchesFunctions)
      for (AddressId address : functions.added())
        watchers[edge.watcher](address);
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

} // namespace caretaker::pointers
