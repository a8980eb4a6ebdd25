#pragma once

#include "pointers/solver/FlowGraph.h"

#include <array>

namespace caretaker::pointers {

/// What objects contain: turns loads, stores, copies and escapes into edges of the flow graph.
/// Contents are kept by offset, which assumes nothing of types. Those of merged objects are kept by
/// field; a copy between them then has nothing to do, since it leaves each value in its field.
class Memory {
public:
  explicit Memory(FlowGraph &graph);

  /// Told of each function whose address escapes.
  std::function<void(FunctionId)> onEscaped;

  void load(NodeId address, int64_t size, NodeId result);
  /// A node for the result of the load. All who ask share it, so it must get nothing else.
  NodeId loadedNode(NodeId address, uint32_t size, FlowGraph::Holds holds);
  void store(NodeId address, int64_t size, NodeId value);
  void copy(NodeId destination, NodeId source, int64_t size);
  /// Gives outside code the value, and all that it leads to.
  void escape(NodeId value, Object::Escape how = Object::Escape::Writable);
  void escape(ObjectId object, Object::Escape how = Object::Escape::Writable);
  /// Gives a global this content from the start, in place of outside code's.
  void setInitialContent(GlobalId global, NodeId value);

  /// For each object, whether the values or the program's shared memory lead to it.
  std::vector<bool> reachableFrom(llvm::ArrayRef<NodeId> values,
                                  bool withThreadLocals = false) const;
  /// Visits what the object may point into, with repeats. A merged object has no contents of its
  /// own.
  void forEachPointee(ObjectId object, llvm::function_ref<void(ObjectId)> visit) const;

private:
  struct Cell {
    Span span;
    NodeId node;
  };
  /// Half of a copy: into, or out of, a hidden object that holds the bytes in transit.
  struct Transfer {
    Span source;
    Address destination;
    /// What the copy's first field holds, if the objects are merged.
    NodeId firstField;
    bool isIntoTransit = false;
  };
  struct Contents {
    std::vector<Cell> reads, writes;
    std::vector<uint32_t> transfers;
    bool isInitialised = false;
  };
  /// The contents of one field, or one group of fields, of all merged objects.
  struct Slot {
    NodeId written, read, handlesRead;
  };

  Contents &contentsOf(ObjectId object);
  void initialise(GlobalId global);
  Span spanAt(AddressId address, int64_t size) const;
  NodeId reader(const Span &span);
  NodeId writer(const Span &span);
  void write(const Span &span, NodeId value);
  void addTransfer(const Transfer &transfer);
  void carry(const Transfer &transfer, const Cell &cell);

  void merge(ObjectId object);
  void mergeTransfer(const Transfer &transfer);
  Slot slotOf(FieldId field);
  NodeId mergedReader(const Span &span);

  FlowGraph &graph;
  Addresses &addresses;
  int64_t pointerSize;
  /// A deque, so that references outlive the making of objects.
  std::deque<Contents> contents;
  std::vector<Transfer> transfers;
  llvm::DenseMap<std::pair<AddressId, int64_t>, NodeId> readers, writers;
  llvm::DenseMap<std::tuple<NodeId, uint32_t, FlowGraph::Holds>, NodeId> loadedNodes;
  llvm::DenseSet<std::pair<NodeId, unsigned>> escapingNodes;
  IdVector<FieldId, Slot> slots;
  /// For each group: what its fields hold, and what was written through fields that reach it.
  std::array<NodeId, Field::groupCount> heldInGroup, writtenToGroup;
};

} // namespace caretaker::pointers
