#pragma once

#include "model/Model.h"

namespace caretaker::pointers {

using FieldId = Id<struct FieldTag>;

/// Stands for "no end" in sizes and offsets. Sums of a few of them do not overflow.
constexpr int64_t unbounded = int64_t(1) << 56;

/// A struct member. Members of a common initial sequence are one field.
struct Field {
  /// Fields that can name the same bytes without being the same field, as bit sets.
  enum Group : uint8_t {
    First = 1, ///< Reached through a pointer to whatever the struct starts.
    Small = 2, ///< In a struct that the calling convention passes in registers.
    Every = 4,
  };
  static constexpr unsigned groupCount = 3;

  RecordId record;
  int64_t offset = 0;
  int64_t size = 0;
  int64_t recordSize = 0;
  uint64_t typeHash = 0;
  bool isArray = false;
  /// An array that ends its struct, and so may be longer than declared.
  bool isFlexible = false;
  /// The groups that it is in, and the groups that an access to it also touches.
  uint8_t groups = Every;
  uint8_t reaches = 0;

  /// Whether other fields may lie inside it.
  bool isOpen() const { return reaches != 0; }
};

/// What the type of a global says of an address in it.
struct GlobalPart {
  FieldId field;
  /// The size of the largest member that starts here; 0 if not known.
  int64_t extent = 0;
  /// The array that arithmetic on the address stays in.
  int64_t low = 0;
  int64_t high = unbounded;
};

/// Tells accesses apart by struct member, in memory where offsets are not known.
class Fields {
public:
  /// Not known to be a member.
  static constexpr FieldId plain{0};
  /// A part of a small struct, as the calling convention cuts it up.
  static constexpr FieldId coerced{1};
  static constexpr FieldId any{2};

  explicit Fields(const Program &program);

  size_t size() const { return fields.size(); }
  const Field &operator[](FieldId id) const { return fields[id]; }
  FieldId of(RecordId record, uint32_t member) const { return fieldsOf[record][member]; }
  GlobalPart partOf(const Global &global, int64_t offset) const;

  /// Whether pointers to the two fields may be equal.
  bool mayCoincide(FieldId first, FieldId second) const;
  /// Whether accesses of these sizes to the two fields may share a byte.
  bool mayOverlap(FieldId first, int64_t firstSize, FieldId second, int64_t secondSize) const;
  /// Whether an access of this size stays in the field, and no other field lies there.
  bool confines(FieldId id, int64_t size) const;

private:
  bool covers(FieldId outer, int64_t size, FieldId inner) const;

  const Program &program;
  IdVector<FieldId, Field> fields;
  IdVector<RecordId, std::vector<FieldId>> fieldsOf;
};

} // namespace caretaker::pointers
