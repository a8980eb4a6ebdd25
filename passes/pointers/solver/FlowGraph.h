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
  /// A larger program nearly always needs a second pass, so the first may be rough.
  uint32_t instructionsForOnePass = 20'000;
};

/// Inclusion constraints between sets of addresses (Andersen's analysis), kept near linear by a
/// limit on each set: past it, the objects join the pool and the set points to the pool instead.
/// "None" may be given for any node, and is a value that holds no address.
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

  NodeId addNode(Holds holds = Holds::Anything);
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
  bool holdsOnlyFunctions(NodeId node) const {
    return !node || (nodes[node].held.objects == AddressSets::empty &&
                     nodes[node].held.summaries == AddressSets::empty);
  }

  /// Ends the solving. Only then are `dataSetOf` and `dataOf` known.
  void close();
  SetId dataSetOf(NodeId node) const { return node ? dataSets[node] : AddressSets::empty; }
  /// The addresses that the node holds, but for those of functions.
  llvm::ArrayRef<AddressId> dataOf(NodeId node) const { return sets[dataSetOf(node)]; }
  llvm::ArrayRef<AddressId> functionsOf(NodeId node) const {
    return sets[node ? nodes[node].held.functions : AddressSets::empty];
  }

private:
  using MoveId = Id<struct MoveTag>;
  /// The ways to coarsen a set, as bits.
  enum Widening : uint8_t {
    ToPool = 1,
    ToLiterals = 2,
    DropPool = 4,
    KeepHandles = 8,
    ToAnyField = 16,
    /// Drops the fields of summaries.
    ToStart = 32
  };

  /// In three parts. There may be hundreds of summaries and functions, but many nodes have the same
  /// ones, and most moves treat them all alike.
  struct Value {
    SetId objects = AddressSets::empty;
    SetId summaries = AddressSets::empty;
    SetId functions = AddressSets::empty;
    friend bool operator==(const Value &, const Value &) = default;
  };
  /// Leads to a watcher if it has no target.
  struct Edge {
    NodeId target;
    /// The `MoveId`, or twice the watcher's number, plus one if it watches functions too.
    uint32_t label = MoveId().index();
    friend bool operator==(Edge, Edge) = default;
  };
  struct Node {
    Value held;
    /// What the edges have been given.
    Value passed;
    /// In `edgeStorage`, with room up to the next power of two.
    Edge *edges = nullptr;
    uint32_t edgeCount = 0;
    Holds holds = Holds::Anything;
    uint8_t widening = 0;
    bool isConstant = false;
  };

  Value valueOf(const Address &address);
  void add(NodeId node, Value value);
  Value unite(Value first, Value second);
  Value dataValueOf(llvm::SmallVectorImpl<AddressId> &elements);
  uint8_t wideningFor(Value value) const;
  void link(NodeId from, Edge edge);
  void pass(NodeId node);
  Value moved(Value value, MoveId move);
  Value moved(SetId data, MoveId move);
  AddressId moved(AddressId address, MoveId move);
  Value widened(Value value, uint8_t widening);
  Value widened(SetId data, uint8_t widening);
  Address pooled(const Address &address);

  Limits limits;
  Budget &budget;
  IdVector<NodeId, Node> nodes;
  IdVector<NodeId, SetId> dataSets;
  llvm::BumpPtrAllocator edgeStorage;
  std::deque<Watcher> watchers;
  Interner<MoveId, Move> moves;
  llvm::DenseMap<AddressId, NodeId> constants;
  llvm::DenseMap<std::pair<NodeId, MoveId>, NodeId> movedNodes;
  llvm::DenseMap<std::pair<SetId, MoveId>, Value> movedSets;
  llvm::DenseMap<std::pair<AddressId, MoveId>, AddressId> movedAddresses;
  llvm::DenseMap<std::pair<SetId, unsigned>, Value> widenedSets;
  SweepQueue grownNodes;
  std::deque<std::function<void()>> tasks;
};

} // namespace caretaker::pointers
