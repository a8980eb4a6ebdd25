#pragma once

#include "pointers/solver/AddressSets.h"
#include "support/Budget.h"
#include "support/SweepQueue.h"

#include <llvm/ADT/DenseSet.h>

#include <deque>
#include <functional>

namespace caretaker::pointers {

using NodeId = Id<struct NodeTag>;

/// When the analysis gives up detail. Tests lower these to reach the pool with small programs.
struct Limits {
  /// Addresses in one value. Past this, a value nearly always points all over the heap.
  uint32_t addressesPerValue = 32;
  /// Addresses in one object: more than the members of a large struct.
  uint32_t addressesPerObject = 400;
  /// Fields of the pool, outside memory and the library's memory in one value, once the pool has
  /// escaped. Before that, one store to any field would mix up the whole heap.
  uint32_t fieldsPerValue = 128;
};

/// Inclusion constraints between sets of addresses (Andersen's analysis), kept near linear by a
/// limit on each set: past it, the objects join the pool and the set points to the pool instead.
/// A node's functions are a set of their own: there may be thousands, but they have no offsets, so
/// they flow as a whole. "None" may be given for any node, and is a value that holds no address.
class FlowGraph {
public:
  enum class Holds : uint8_t {
    Anything,
    /// Is never widened. For the few nodes that collect much and pass little on.
    AnyNumber,
    /// Points to the pool in place of any object.
    Pooled,
    /// Narrower than a pointer: it holds no part of a pointer to the pool.
    Narrow,
    /// Only what may be an integer handle.
    Handles,
  };
  using Watcher = std::function<void(AddressId)>;
  enum class Watches : uint8_t { Data, Everything };

  FlowGraph(Addresses &addresses, Limits limits, Budget &budget)
      : addresses(addresses), sets(addresses), limits(limits), budget(budget) {}

  Addresses &addresses;
  AddressSets sets;
  /// Told of each object that joins the pool.
  std::function<void(ObjectId)> onPooled;

  NodeId addNode(Holds holds = Holds::Anything) { return nodes.add({.holds = holds}); }
  /// A node that holds this address and must get no other.
  NodeId constant(const Address &address);
  void add(NodeId node, const Address &address);
  void addEdge(NodeId from, NodeId to);
  void addMove(NodeId from, const Move &move, NodeId to);
  /// A node for the result of the move. All who ask share it, so it must get nothing else.
  NodeId movedNode(NodeId from, const Move &move);
  /// Has `solve` call the watcher for each address that the node holds or will hold.
  void watch(NodeId node, Watches what, Watcher watcher);
  /// Has `solve` run the task. This keeps chains of consequences off the stack.
  void defer(std::function<void()> task) { tasks.push_back(std::move(task)); }

  /// Runs until nothing changes or the budget ends.
  void solve();
  SetId dataSetOf(NodeId node) const { return node ? nodes[node].held.data : AddressSets::empty; }
  /// The addresses that the node holds, but for those of functions.
  llvm::ArrayRef<AddressId> dataOf(NodeId node) const { return sets[dataSetOf(node)]; }
  llvm::ArrayRef<AddressId> functionsOf(NodeId node) const {
    return sets[node ? nodes[node].held.functions : AddressSets::empty];
  }

private:
  using MoveId = Id<struct MoveTag>;
  using EdgeId = Id<struct EdgeTag>;
  /// The ways to coarsen a set, as bits.
  enum Widening : uint8_t {
    ToPool = 1,
    ToLiterals = 2,
    DropPool = 4,
    KeepHandles = 8,
    ToAnyField = 16
  };

  struct Value {
    SetId data = AddressSets::empty;
    SetId functions = AddressSets::empty;
  };
  struct Node {
    Value held;
    /// What the edges have been given.
    Value passed;
    EdgeId firstEdge;
    Holds holds = Holds::Anything;
    uint8_t widening = 0;
  };
  /// Leads to a watcher if it has no target.
  struct Edge {
    EdgeId next;
    NodeId target;
    MoveId move;
    uint32_t watcher : 31 = 0;
    uint32_t watchesFunctions : 1 = false;
  };

  Value valueOf(const Address &address);
  void add(NodeId node, Value value);
  bool addData(Node &node, SetId set);
  void link(NodeId from, Edge edge);
  void pass(NodeId node);
  Value moved(Value value, MoveId move);
  SetId moved(SetId set, MoveId move);
  AddressId moved(AddressId address, MoveId move);
  SetId widened(SetId set, uint8_t widening);
  Address pooled(const Address &address);

  Limits limits;
  Budget &budget;
  IdVector<NodeId, Node> nodes;
  IdVector<EdgeId, Edge> edges;
  std::deque<Watcher> watchers;
  Interner<MoveId, Move> moves;
  llvm::DenseSet<std::pair<NodeId, NodeId>> plainEdges;
  llvm::DenseMap<AddressId, NodeId> constants;
  llvm::DenseMap<std::pair<NodeId, MoveId>, NodeId> movedNodes;
  llvm::DenseMap<std::pair<SetId, MoveId>, SetId> movedSets;
  llvm::DenseMap<std::pair<AddressId, MoveId>, AddressId> movedAddresses;
  llvm::DenseMap<std::pair<SetId, unsigned>, SetId> widenedSets;
  SweepQueue grownNodes;
  std::deque<std::function<void()>> tasks;
};

} // namespace caretaker::pointers
