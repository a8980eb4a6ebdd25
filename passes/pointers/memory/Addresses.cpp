#include "pointers/memory/Addresses.h"

#include <numeric>

namespace caretaker::pointers {
namespace {

using Kind = Object::Kind;

bool bytesOverlap(const Span &first, const Span &second) {
  if (first.begin() >= second.end() || second.begin() >= first.end())
    return false;
  int64_t stride = std::gcd(first.start.stride, second.start.stride);
  if (stride == 0)
    return true;
  int64_t distance = modulo(second.start.offset - first.start.offset, stride);
  return distance < first.size || stride - distance < second.size;
}

/// Makes the address one byte long, also if it is just past the end of its array.
Span byteAt(Address address) {
  ++address.high;
  return {address, 1};
}

} // namespace

Addresses::Addresses(const Program &program) : program(program), fields(program) {
  objects.add({.kind = Kind::Pool, .isMerged = true, .isPooled = true});
  objects.add({.kind = Kind::Outside, .escape = Object::Escape::Writable});
  objects.add({.kind = Kind::Library, .escape = Object::Escape::Writable});
  objects.add({.kind = Kind::Literals});
  objects.add({.kind = Kind::Hidden});
  objects.add({.kind = Kind::Library});
  firstGlobal = objects.size();
  for (GlobalId id : program.globals.ids()) {
    const Global &global = program.globals[id];
    bool isLiteral = global.isDefined && global.isConstant && global.addresses.empty() &&
                     (!global.record || program.records[global.record].name.empty());
    objects.add({.kind = isLiteral ? Kind::Literal : Kind::Global,
                 .index = id.index(),
                 .size = global.isDefined ? static_cast<int64_t>(global.size) : unbounded});
  }
  firstFunction = objects.size();
  for (FunctionId id : program.functions.ids())
    objects.add({.kind = Kind::Function, .index = id.index()});
}

Span Addresses::allOf(ObjectId object) const {
  Address start = startOf(object);
  start.field = Fields::any;
  start.stride = objects[object].hasOffsets() ? 1 : 0;
  return {start, unbounded};
}

Address Addresses::ofConstant(Operand operand) const {
  if (operand.kind == Operand::Kind::Function)
    return startOf(objectOf(operand.function()));
  int64_t offset = std::clamp(operand.value, -unbounded, unbounded);
  GlobalPart part = fields.partOf(program.globals[operand.global()], offset);
  return {.object = objectOf(operand.global()),
          .field = part.field,
          .offset = offset,
          .low = part.low,
          .high = part.high,
          .extent = part.extent};
}

AddressId Addresses::intern(const Address &address) {
  size_t before = table.size();
  AddressId id = table.intern(address);
  objects[address.object].addressCount += table.size() - before;
  return id;
}

std::optional<Address> Addresses::selected(Address address, const Move &move) const {
  const Field &field = fields[move.field];
  const Object &object = objects[address.object];
  address.stride = std::gcd(address.stride, move.stride);
  address.offset += move.bytes;
  address.field = move.field;
  address.isSelected = true;
  address.extent = field.isFlexible ? 0 : field.size;
  // A struct that does not fit the array lies around it.
  bool isOutside = address.stride ? field.recordSize > address.high - address.low
                                  : address.offset < address.low || address.offset >= address.high;
  if (isOutside) {
    address.low = 0;
    address.high = object.size;
  }
  if (address.stride) {
    address.offset = modulo(address.offset, address.stride);
  } else if (address.offset > object.size) {
    return std::nullopt;
  } else if (field.isArray) {
    address.low = address.offset;
    address.high = field.isFlexible ? object.size : address.offset + field.size;
    address.hasStepped = false;
  }
  return address;
}

std::optional<Address> Addresses::moved(Address address, const Move &move) const {
  const Object &object = objects[address.object];
  bool isInteger = move.kind == Move::Kind::Integer;
  if (object.kind == Kind::Function || object.kind == Kind::Handle)
    return isInteger ? std::optional(address) : std::nullopt;
  if (object.kind == Kind::Literal || object.kind == Kind::Literals)
    return move.field ? std::nullopt : std::optional(startOf(literals));
  if (move.field && object.isSummary())
    return Address{.object = address.object, .field = move.field};
  if (move.field)
    return selected(address, move);

  const Field &field = fields[address.field];
  if (isInteger || (!field.isArray && !field.isOpen()))
    address.isSelected = false;
  // A scalar is an array of one, so only a longer step back leaves it: to the struct around it.
  if (!field.isArray && !field.isOpen() && move.bytes < -field.size)
    address.field = Fields::plain;
  if (object.isSummary())
    return address;

  address.extent = 0;
  address.offset += move.bytes;
  address.stride = std::gcd(address.stride, move.stride);
  bool leavesArray = address.stride ? isInteger || -move.bytes > address.high - address.low
                                    : address.offset < address.low || address.offset > address.high;
  // Stepping back from somewhere in an array may be the way to a header before it.
  if (leavesArray || (move.bytes < -std::max<int64_t>(address.stride, 1) && address.stride)) {
    address.low = 0;
    address.high = object.size;
    address.isSelected = false;
  }
  if (!address.stride) {
    if (address.hasStepped && address.offset != 0)
      address.stride = std::abs(move.bytes);
    address.hasStepped = address.offset != 0;
  }
  if (address.stride) {
    address.offset = modulo(address.offset, address.stride);
    address.hasStepped = false;
  }
  return address;
}

bool Addresses::mayBeSame(ObjectId first, ObjectId second) const {
  auto standsFor = [&](ObjectId summary, const Object &object) {
    bool hasEscaped = object.escape != Object::Escape::None ||
                      (object.isPooled && objects[pool].escape != Object::Escape::None);
    return (summary == pool && object.isPooled) || (summary == outside && hasEscaped) ||
           (summary == literals && object.kind == Kind::Literal) ||
           (summary == outside && object.kind == Kind::Literal &&
            objects[literals].escape != Object::Escape::None);
  };
  return first == second || standsFor(first, objects[second]) || standsFor(second, objects[first]);
}

bool Addresses::isConstant(ObjectId id) const {
  const Object &object = objects[id];
  return object.kind == Kind::Literal || object.kind == Kind::Literals ||
         (object.kind == Kind::Global && program.globals[GlobalId(object.index)].isConstant);
}

/// Outside code may have taken the address of any member.
bool Addresses::isAnyField(const Address &address) const {
  return address.field == Fields::plain && objects[address.object].isSummary() &&
         address.object != pool;
}

bool Addresses::mayCoincide(const Address &first, const Address &second) const {
  if (!mayBeSame(first.object, second.object))
    return false;
  if (first.object == literals || second.object == literals)
    return true;
  if (objects[first.object].isSummary() || objects[second.object].isSummary())
    return isAnyField(first) || isAnyField(second) || fields.mayCoincide(first.field, second.field);
  return bytesOverlap(byteAt(first), byteAt(second));
}

bool Addresses::mayOverlap(const Span &first, const Span &second) const {
  const Address &left = first.start, &right = second.start;
  if (!mayBeSame(left.object, right.object))
    return false;
  if (objects[left.object].isSummary() || objects[right.object].isSummary())
    return isAnyField(left) || isAnyField(right) ||
           fields.mayOverlap(left.field, first.size, right.field, second.size);
  if (!objects[left.object].hasOffsets())
    return true;
  // Strides cannot tell `a[i].text[j]` from `a[i].count`.
  if ((left.stride || right.stride) && left.isSelected && right.isSelected &&
      left.field != right.field && fields[left.field].record == fields[right.field].record &&
      fields.confines(left.field, first.size) && fields.confines(right.field, second.size) &&
      !fields[left.field].isFlexible && !fields[right.field].isFlexible)
    return false;
  return bytesOverlap(first, second);
}

} // namespace caretaker::pointers
