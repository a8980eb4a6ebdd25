#include "pointers/solver/FlowGraph.h"

namespace caretaker::pointers {
namespace {

/// So many elements of sets take the memory of one step of the budget.
constexpr uint64_t elementsPerStep = 24;

} // namespace

NodeId FlowGraph::constant(const Address &address) {
  AddressId id = addresses.intern(address);
  auto [entry, isNew] = constants.try_emplace(id);
  if (isNew) {
    SetId set = sets.of(id);
    entry->second = nodes.add({.set = set, .passed = set});
  }
  return entry->second;
}

void FlowGraph::add(NodeId node, const Address &address) {
  if (node)
    add(node, sets.of(addresses.intern(address)));
}

void FlowGraph::add(NodeId id, SetId set) {
  Node &node = nodes[id];
  if (set == node.set || set == AddressSets::empty)
    return;
  if (node.holds == Holds::Pooled)
    node.widening |= ToPool | ToLiterals;
  if (node.holds == Holds::Narrow)
    node.widening |= DropPool;
  if (node.holds == Holds::Handles)
    node.widening |= KeepHandles;
  SetId grown = sets.unite(node.set, widened(set, node.widening));
  if (grown == node.set)
    return;
  if (node.holds != Holds::AnyNumber) {
    uint8_t widening = node.widening;
    if (sets.poolableCount(grown) > limits.addressesPerValue)
      widening |= ToPool;
    if (sets.literalCount(grown) > limits.addressesPerValue)
      widening |= ToLiterals;
    if (widening != node.widening)
      grown = widened(grown, node.widening = widening);
  }
  node.set = grown;
  if (!std::exchange(node.isQueued, true))
    queue.push_back(id);
}

Address FlowGraph::pooled(const Address &address) {
  if (!std::exchange(addresses.objects[address.object].isPooled, true))
    defer([this, object = address.object] { onPooled(object); });
  return {.object = Addresses::pool, .field = address.field};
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
  if (!move || set == AddressSets::empty)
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

void FlowGraph::watch(NodeId node, Watcher watcher) {
  if (!node)
    return;
  auto index = static_cast<uint32_t>(watchers.size());
  watchers.push_back(std::move(watcher));
  link(node, {.watcher = index});
  if (SetId passed = nodes[node].passed; passed != AddressSets::empty)
    defer([this, index, passed] {
      for (AddressId address : sets[passed])
        watchers[index](address);
    });
}

void FlowGraph::pass(NodeId id) {
  nodes[id].isQueued = false;
  SetId set = nodes[id].set;
  SetId before = std::exchange(nodes[id].passed, set);
  llvm::SmallVector<AddressId, 32> added;
  bool isAddedKnown = false;
  for (EdgeId at = nodes[id].firstEdge; at; at = edges[at].next) {
    Edge edge = edges[at];
    if (edge.target) {
      add(edge.target, moved(set, edge.move));
      continue;
    }
    if (!std::exchange(isAddedKnown, true))
      std::ranges::set_difference(sets[set], sets[before], std::back_inserter(added));
    for (AddressId address : added)
      watchers[edge.watcher](address);
  }
}

void FlowGraph::solve() {
  while (!budget.exhausted() && (!tasks.empty() || !queue.empty())) {
    uint64_t stored = sets.storedCount();
    if (!tasks.empty()) {
      std::function<void()> task = std::move(tasks.front());
      tasks.pop_front();
      task();
    } else {
      NodeId node = queue.front();
      queue.pop_front();
      pass(node);
    }
    budget.spend(sets.storedCount() / elementsPerStep - stored / elementsPerStep);
  }
}

} // namespace caretaker::pointers
