#pragma once

#include "pointers/memory/Fields.h"
#include "support/Interner.h"

namespace caretaker::pointers {

using ObjectId = Id<struct ObjectTag>;
using AddressId = Id<struct AddressTag>;

/// A piece of memory, or anything else that a value can stand for.
struct Object {
  enum class Kind : uint8_t {
    /// Any object that is `isPooled`.
    Pool,
    /// Memory of outside code, or any object that has escaped to it.
    Outside,
    /// Memory that the C library owns, such as the result of `getenv`; or `argv` and its strings.
    Library,
    /// Any Literal.
    Literals,
    /// A constant global without pointers or structs in it.
    Literal,
    Function,
    /// A result with no contents that the program may use: a stream, a descriptor.
    Handle,
    Global,
    Local,
    Heap,
    /// Made up by the analysis: variable arguments, bytes in transit, `errno`.
    Hidden,
  };
  enum class Escape : uint8_t { None, Readable, Writable };

  Kind kind = Kind::Hidden;
  Escape escape = Escape::None;
  /// Its contents are kept by field, together with those of all other such objects.
  bool isMerged = false;
  /// A pointer to the pool may point to it. Implies `isMerged`.
  bool isPooled = false;
  /// Never pooled, since a rule follows it.
  bool isTraced = false;
  /// The global or function.
  uint32_t index = 0;
  /// What made a Local, Heap or Handle.
  Site site;
  int64_t size = unbounded;
  uint32_t addressCount = 0;

  /// Whether its addresses have offsets.
  bool hasOffsets() const { return kind >= Kind::Global; }
  /// Whether its addresses have only fields.
  bool isSummary() const { return kind <= Kind::Library; }
};

/// A set of addresses in one object: `offset`, or with a stride, all from `low` to `high` that are
/// congruent to it.
struct Address {
  ObjectId object;
  FieldId field = Fields::plain;
  int64_t offset = 0;
  int64_t stride = 0;
  /// The array that arithmetic stays in.
  int64_t low = 0;
  int64_t high = unbounded;
  /// The size of the member that it points to; 0 if not known.
  int64_t extent = 0;
  /// A constant was added. Adding another gives a stride, so that loops end.
  bool hasStepped = false;
  /// The program named the field; it is not a guess from a global's type.
  bool isSelected = false;

  friend bool operator==(const Address &, const Address &) = default;
  friend llvm::hash_code hash_value(const Address &a) {
    return hashOf(a.object.index(), a.field.index(), a.offset, a.stride, a.high);
  }
};

/// Arithmetic on an address.
struct Move {
  enum class Kind : uint8_t {
    /// Adds `bytes` and any multiple of `stride`, then is at `field` if there is one.
    Pointer,
    /// The same on an integer, which may also be a function or a handle and may leave its array.
    Integer,
  };
  Kind kind = Kind::Pointer;
  FieldId field;
  int64_t bytes = 0;
  int64_t stride = 0;

  friend bool operator==(const Move &, const Move &) = default;
  friend llvm::hash_code hash_value(const Move &move) {
    return hashOf(move.kind, move.field.index(), move.bytes, move.stride);
  }
};

/// The `size` bytes at each of some addresses. An unbounded size ends where the array does.
struct Span {
  Address start;
  int64_t size = 0;

  int64_t begin() const { return start.stride ? start.low : start.offset; }
  int64_t end() const {
    return start.stride || size >= unbounded ? start.high : start.offset + size;
  }
  friend bool operator==(const Span &, const Span &) = default;
  friend llvm::hash_code hash_value(const Span &span) { return hashOf(span.start, span.size); }
};

/// The objects of a program and the addresses in them.
class Addresses {
public:
  static constexpr ObjectId pool{0}, outside{1}, library{2}, literals{3}, errorNumber{4},
      arguments{5};

  explicit Addresses(const Program &program);

  const Program &program;
  const Fields fields;
  IdVector<ObjectId, Object> objects;

  ObjectId objectOf(GlobalId global) const { return ObjectId(firstGlobal + global.index()); }
  ObjectId objectOf(FunctionId id) const { return ObjectId(firstFunction + id.index()); }
  Address startOf(ObjectId object) const {
    return {.object = object, .high = objects[object].size};
  }
  /// Every byte of the object, as any field.
  Span allOf(ObjectId object) const;
  /// The address that a Global or Function operand is.
  Address ofConstant(Operand operand) const;

  AddressId intern(const Address &address);
  AddressId find(const Address &address) const { return table.find(address); }
  const Address &operator[](AddressId id) const { return table[id]; }
  const Object &objectAt(AddressId id) const { return objects[table[id].object]; }
  size_t size() const { return table.size(); }

  /// The result of the arithmetic; none if only undefined behaviour could use it.
  std::optional<Address> moved(Address address, const Move &move) const;
  bool mayCoincide(const Address &first, const Address &second) const;
  bool mayOverlap(const Span &first, const Span &second) const;
  /// Whether the two objects may be, or stand for, the same memory.
  bool mayBeSame(ObjectId first, ObjectId second) const;
  bool isConstant(ObjectId object) const;

private:
  std::optional<Address> selected(Address address, const Move &move) const;
  bool isAnyField(const Address &address) const;

  size_t firstGlobal = 0;
  size_t firstFunction = 0;
  Interner<AddressId, Address> table;
};

/// The remainder that is never negative.
inline int64_t modulo(int64_t value, int64_t divisor) {
  int64_t rest = value % divisor;
  return rest < 0 ? rest + divisor : rest;
}

} // namespace caretaker::pointers
