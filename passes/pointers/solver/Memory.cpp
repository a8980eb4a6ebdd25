#include "pointers/solver/Memory.h"

#include <numeric>

namespace caretaker::pointers {
namespace {

using Kind = Object::Kind;
using Holds = FlowGraph::Holds;
using Watches = FlowGraph::Watches;

/// Past this many written parts of one object, copies stop keeping offsets. It ends the chain
/// that `memmove(p + 1, p, n)` starts.
constexpr size_t copiedCellLimit = 128;

/// Whether two spans of one object pass values on. Unlike `mayOverlap`, it trusts no field of an
/// object that has offsets.
bool passesValues(const Addresses &addresses, Span written, Span read) {
  if (addresses.objects[written.start.object].kind == Kind::Library)
    return written.start.field == read.start.field || read.start.field == Fields::any ||
           written.start.field == Fields::any;
  written.start.isSelected = false;
  return addresses.mayOverlap(written, read);
}

} // namespace

Memory::Memory(FlowGraph &graph)
    : graph(graph), addresses(graph.addresses), pointerSize(addresses.program.pointerWidth / 8),
      slots(addresses.fields.size()) {
  graph.onPooled = [this](ObjectId object) {
    merge(object);
    escape(Addresses::pool, addresses.objects[object].escape);
  };
  for (unsigned group = 0; group < Field::groupCount; ++group) {
    heldInGroup[group] = graph.addNode(Holds::AnyNumber);
    writtenToGroup[group] = graph.addNode(Holds::Pooled);
  }
}

Memory::Contents &Memory::contentsOf(ObjectId id) {
  if (contents.size() <= id.index())
    contents.resize(addresses.objects.size());
  Contents &result = contents[id.index()];
  const Object &object = addresses.objects[id];
  if (object.kind == Kind::Global && !std::exchange(result.isInitialised, true))
    graph.defer([this, global = GlobalId(object.index)] { initialise(global); });
  return result;
}

void Memory::setInitialContent(GlobalId global, NodeId value) {
  ObjectId object = addresses.objectOf(global);
  contents.resize(addresses.objects.size());
  contents[object.index()].isInitialised = true;
  graph.addEdge(value, writer({addresses.startOf(object), unbounded}));
}

void Memory::initialise(GlobalId id) {
  const Global &global = addresses.program.globals[id];
  if (!global.isDefined)
    escape(addresses.objectOf(id));
  for (const InitialAddress &initial : global.addresses) {
    if (initial.value.kind != Operand::Kind::Global &&
        initial.value.kind != Operand::Kind::Function)
      continue;
    Address place = addresses.ofConstant(
        {Operand::Kind::Global, 0, id.index(), static_cast<int64_t>(initial.offset)});
    graph.addEdge(graph.constant(addresses.ofConstant(initial.value)),
                  writer({place, pointerSize}));
  }
}

Span Memory::spanAt(AddressId address, int64_t size) const {
  Span span{addresses[address], size};
  // A whole struct as one value.
  if (size > pointerSize && !addresses.fields.confines(span.start.field, size))
    span.start.field = size <= 2 * pointerSize ? Fields::coerced : Fields::any;
  return span;
}

Memory::Slot Memory::slotOf(FieldId id) {
  if (slots[id].written)
    return slots[id];
  // What has no member of its own is so mixed that its objects would only be misread.
  Holds holds = id == Fields::plain ? Holds::Pooled : Holds::Anything;
  Slot slot{graph.addNode(holds), graph.addNode(holds), graph.addNode(Holds::Handles)};
  graph.addEdge(slot.written, slot.read);
  graph.addEdge(slot.read, slot.handlesRead);
  const Field &field = addresses.fields[id];
  for (unsigned group = 0; group < Field::groupCount; ++group) {
    if (field.groups >> group & 1) {
      graph.addEdge(slot.written, heldInGroup[group]);
      graph.addEdge(writtenToGroup[group], slot.read);
    }
    if (field.reaches >> group & 1) {
      graph.addEdge(slot.written, writtenToGroup[group]);
      graph.addEdge(heldInGroup[group], slot.read);
    }
  }
  return slots[id] = slot;
}

NodeId Memory::mergedReader(const Span &span) {
  Slot slot = slotOf(span.start.field);
  return span.size < pointerSize ? slot.handlesRead : slot.read;
}

NodeId Memory::reader(const Span &span) {
  Contents &held = contentsOf(span.start.object);
  if (addresses.objects[span.start.object].isMerged)
    return mergedReader(span);
  auto [entry, isNew] = readers.try_emplace({addresses.intern(span.start), span.size});
  if (!isNew)
    return entry->second;
  NodeId node = entry->second = graph.addNode(Holds::AnyNumber);
  held.reads.push_back({span, node});
  for (const Cell &cell : held.writes)
    if (passesValues(addresses, cell.span, span))
      graph.addEdge(cell.node, node);
  return node;
}

/// A span without a field is one that a copy writes. Merged objects need none of those.
NodeId Memory::writer(const Span &span) {
  Contents &held = contentsOf(span.start.object);
  if (addresses.objects[span.start.object].isMerged)
    return span.start.field ? slotOf(span.start.field).written : NodeId();
  auto [entry, isNew] = writers.try_emplace({addresses.intern(span.start), span.size});
  if (!isNew)
    return entry->second;
  Cell written{span, entry->second = graph.addNode()};
  held.writes.push_back(written);
  for (const Cell &cell : held.reads)
    if (passesValues(addresses, span, cell.span))
      graph.addEdge(written.node, cell.node);
  for (uint32_t index : held.transfers)
    if (transfers[index].source.start.object == span.start.object)
      graph.defer([this, index, written] { carry(transfers[index], written); });
  return written.node;
}

void Memory::load(NodeId address, int64_t size, NodeId result) {
  if (!result)
    return;
  graph.watch(
      address, Watches::Data, [this, size = static_cast<uint32_t>(size), result](AddressId id) {
        ObjectId object = addresses[id].object;
        Kind kind = addresses.objects[object].kind;
        if (kind == Kind::Outside || (kind == Kind::Library && size >= pointerSize))
          graph.add(result, addresses.startOf(object));
        if (kind == Kind::Pool || kind == Kind::Library || addresses.objects[object].hasOffsets())
          graph.addEdge(reader(spanAt(id, size)), result);
      });
}

NodeId Memory::loadedNode(NodeId address, uint32_t size, Holds holds) {
  if (!address)
    return {};
  auto [entry, isNew] = loadedNodes.try_emplace({address, size, holds});
  if (isNew)
    load(address, size, entry->second = graph.addNode(holds));
  return entry->second;
}

void Memory::write(const Span &span, NodeId value) {
  const Object &object = addresses.objects[span.start.object];
  if (addresses.isConstant(span.start.object))
    return;
  if (object.kind == Kind::Outside)
    escape(value);
  else if (object.isSummary() || object.hasOffsets())
    graph.addEdge(value, writer(span));
}

void Memory::store(NodeId address, int64_t size, NodeId value) {
  if (value)
    graph.watch(address, Watches::Data,
                [this, size = static_cast<uint32_t>(size), value](AddressId id) {
                  write(spanAt(id, size), value);
                });
}

void Memory::copy(NodeId destination, NodeId source, int64_t size) {
  if (!destination || !source)
    return;
  Address transit = addresses.startOf(addresses.objects.add({.size = size}));
  NodeId firstField = graph.addNode();
  graph.watch(source, Watches::Data, [=, this](AddressId id) {
    Address from = addresses[id];
    bool isLibrary = addresses.objectAt(id).kind == Kind::Library;
    if (from.object == Addresses::outside || isLibrary) {
      Span all = addresses.allOf(transit.object);
      // Text from the library brings no pointers to the fields of merged objects.
      if (isLibrary || addresses.fields.confines(from.field, size))
        all.start.field = FieldId();
      graph.add(writer(all), addresses.startOf(from.object));
      graph.add(firstField, addresses.startOf(from.object));
    } else if (from.object == Addresses::pool || addresses.objectAt(id).hasOffsets()) {
      addTransfer({{from, size}, transit, firstField, true});
    }
  });
  graph.watch(destination, Watches::Data, [=, this](AddressId id) {
    if (addresses[id].object == Addresses::outside)
      escape(transit.object);
    else if (addresses[id].object == Addresses::pool || addresses.objectAt(id).hasOffsets())
      addTransfer({{transit, size}, addresses[id], firstField, false});
  });
}

void Memory::addTransfer(const Transfer &transfer) {
  ObjectId from = transfer.source.start.object, to = transfer.destination.object;
  Contents &source = contentsOf(from), &destination = contentsOf(to);
  if (addresses.objects[from].isMerged || addresses.objects[to].isMerged)
    return mergeTransfer(transfer);
  source.transfers.push_back(transfers.size());
  destination.transfers.push_back(transfers.size());
  transfers.push_back(transfer);
  for (const Cell &cell : source.writes)
    carry(transfer, cell);
}

void Memory::carry(const Transfer &transfer, const Cell &cell) {
  if (!passesValues(addresses, cell.span, transfer.source))
    return;
  const Address &from = transfer.source.start, &at = cell.span.start;
  Span whole{transfer.destination, transfer.source.size};
  Span copied{{.object = whole.start.object, .field = FieldId()}, cell.span.size};
  Address &to = copied.start;
  to.offset = whole.start.offset + at.offset - from.offset;
  to.stride = std::gcd(at.stride, std::gcd(from.stride, whole.start.stride));
  if (copied.size >= unbounded || contentsOf(to.object).writes.size() > copiedCellLimit)
    to.stride = copied.size = 1;
  if (to.stride) {
    to.offset = modulo(to.offset, to.stride);
    to.low = whole.begin();
    to.high = whole.end();
  } else if (to.offset >= whole.end()) {
    return;
  }
  graph.addEdge(cell.node, writer(copied));
}

void Memory::mergeTransfer(const Transfer &transfer) {
  if (transfer.isIntoTransit)
    graph.addEdge(slotOf(transfer.source.start.field).read, transfer.firstField);
  else
    graph.addEdge(transfer.firstField, slotOf(transfer.destination.field).written);
  for (ObjectId object : {transfer.source.start.object, transfer.destination.object})
    if (!addresses.objects[object].isMerged)
      graph.defer([this, object] { merge(object); });
}

void Memory::merge(ObjectId object) {
  if (std::exchange(addresses.objects[object].isMerged, true))
    return;
  Contents &held = contentsOf(object);
  for (const Cell &cell : std::exchange(held.reads, {}))
    graph.addEdge(mergedReader(cell.span), cell.node);
  for (const Cell &cell : std::exchange(held.writes, {}))
    graph.addEdge(cell.node, writer(cell.span));
  for (uint32_t index : std::exchange(held.transfers, {}))
    mergeTransfer(transfers[index]);
}

void Memory::escape(NodeId value, Object::Escape how) {
  if (value && escapingNodes.insert({value, static_cast<unsigned>(how)}).second)
    graph.watch(value, Watches::Everything,
                [this, how](AddressId id) { escape(addresses[id].object, how); });
}

void Memory::escape(ObjectId id, Object::Escape how) {
  Object &object = addresses.objects[id];
  if (object.isPooled && id != Addresses::pool)
    escape(Addresses::pool, how);
  if (object.escape >= how || std::exchange(object.escape, how) != Object::Escape::None)
    return;
  if (object.kind == Kind::Function) {
    onEscaped(FunctionId(object.index));
  } else if (id == Addresses::arguments) {
    escape(reader(addresses.allOf(id)));
  } else if (id == Addresses::pool || object.hasOffsets()) {
    escape(reader(addresses.allOf(id)));
    write(addresses.allOf(id), graph.constant(addresses.startOf(Addresses::outside)));
  }
}

void Memory::forEachPointee(ObjectId object, llvm::function_ref<void(ObjectId)> visit) const {
  if (object.index() < contents.size())
    for (const Cell &cell : contents[object.index()].writes)
      for (AddressId address : graph.dataOf(cell.node))
        visit(addresses[address].object);
}

std::vector<bool> Memory::reachableFrom(llvm::ArrayRef<NodeId> values,
                                        bool withThreadLocals) const {
  std::vector<bool> isReached(addresses.objects.size());
  std::vector<ObjectId> pending;
  auto reach = [&](ObjectId object) {
    if (!isReached[object.index()])
      pending.push_back(object);
    isReached[object.index()] = true;
  };
  auto reachTargets = [&](NodeId node) {
    for (AddressId address : graph.dataOf(node))
      reach(addresses[address].object);
  };
  llvm::for_each(values, reachTargets);
  reach(Addresses::arguments);
  for (const Slot &slot : slots)
    reachTargets(slot.written);
  for (ObjectId id : addresses.objects.ids()) {
    const Object &object = addresses.objects[id];
    if (object.isPooled || object.escape != Object::Escape::None ||
        (object.kind == Kind::Global &&
         (withThreadLocals || !addresses.program.globals[GlobalId(object.index)].isThreadLocal)))
      reach(id);
  }
  while (!pending.empty()) {
    ObjectId object = pending.back();
    pending.pop_back();
    forEachPointee(object, reach);
  }
  return isReached;
}

} // namespace caretaker::pointers
