#include "pointers/memory/Fields.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker::pointers {
namespace {

/// The largest structs that travel in one register, and in two.
constexpr int64_t oneRegister = 8;
constexpr int64_t twoRegisters = 16;

} // namespace

Fields::Fields(const Program &program) : program(program), fieldsOf(program.records.size()) {
  fields.add({.reaches = Field::First});
  fields.add({.groups = Field::First | Field::Small | Field::Every,
              .reaches = Field::First | Field::Small});
  fields.add({.reaches = Field::Every});

  llvm::DenseMap<std::tuple<FieldId, uint64_t, uint64_t>, FieldId> following;
  for (RecordId id : program.records.ids()) {
    const Record &record = program.records[id];
    if (record.name.empty() || record.isUnion) {
      fieldsOf[id].assign(record.members.size(), coerced);
      continue;
    }
    auto recordSize = static_cast<int64_t>(record.size);
    FieldId previous;
    for (const Member &member : record.members) {
      auto [entry, isNew] = following.try_emplace({previous, member.offset, member.typeHash});
      if (isNew)
        entry->second = fields.add({.record = id,
                                    .offset = static_cast<int64_t>(member.offset),
                                    .size = static_cast<int64_t>(member.size),
                                    .recordSize = recordSize,
                                    .typeHash = member.typeHash,
                                    .isArray = member.isArray});
      previous = entry->second;
      fieldsOf[id].push_back(previous);

      Field &field = fields[previous];
      field.recordSize = std::min(field.recordSize, recordSize);
      // Padding may follow a flexible array.
      field.isFlexible |= member.isArray &&
                          (&member == &record.members.back() || member.size <= oneRegister) &&
                          member.offset + member.size + twoRegisters > record.size;
      if (member.record)
        field.reaches = Field::First;
      if (member.offset == 0 || recordSize <= oneRegister)
        field.groups |= Field::First;
      if (recordSize <= twoRegisters)
        field.groups |= Field::Small;
    }
  }
}

GlobalPart Fields::partOf(const Global &global, int64_t offset) const {
  GlobalPart part{.field = plain};
  if (global.isDefined)
    part.high = static_cast<int64_t>(global.size);
  if (offset < 0 || offset >= part.high)
    return part;

  int64_t start = 0;
  for (RecordId id = global.record; id && program.records[id].size != 0;) {
    const Record &record = program.records[id];
    int64_t inside = (offset - start) % static_cast<int64_t>(record.size);
    bool hasFlexibleEnd = !record.members.empty() && record.members.back().size == 0;
    if (record.name.empty() || (record.isUnion && inside != 0) ||
        (hasFlexibleEnd && inside != offset - start)) {
      part.field = offset == 0 ? plain : any;
      break;
    }
    auto after = llvm::partition_point(record.members, [&](const Member &member) {
      return static_cast<int64_t>(member.offset) <= inside;
    });
    if (record.isUnion || after == record.members.begin())
      break;
    auto index = static_cast<uint32_t>(after - record.members.begin() - 1);
    const Member &member = record.members[index];
    start = offset - inside + static_cast<int64_t>(member.offset);
    // The address of a first member is also that of its struct, so it limits nothing. That of a
    // later one may be the end of the array before it.
    bool endsArray = start == offset && index > 0 && record.members[index - 1].isArray;
    if (inside != 0 && start == offset && part.extent == 0)
      part.extent = static_cast<int64_t>(member.size);
    if (offset != 0)
      part.field = of(id, index);
    if (inside != 0 && member.isArray && !fields[of(id, index)].isFlexible) {
      part.low = endsArray ? part.low : start;
      part.high = start + static_cast<int64_t>(member.size);
    }
    id = member.record;
  }
  return part;
}

bool Fields::mayCoincide(FieldId first, FieldId second) const {
  auto starts = [&](FieldId outerId, FieldId innerId) {
    const Field &outer = fields[outerId], &inner = fields[innerId];
    if (!outer.record)
      return (outer.reaches & inner.groups) != 0;
    // No value holds a struct that starts with its own type.
    return outer.isOpen() && inner.record && inner.offset == 0 &&
           inner.typeHash != outer.typeHash && (inner.recordSize <= outer.size || outer.isFlexible);
  };
  return first == second || starts(first, second) || starts(second, first);
}

bool Fields::confines(FieldId id, int64_t size) const {
  const Field &field = fields[id];
  return !field.isOpen() &&
         (size <= field.size || field.isFlexible || (field.isArray && size >= unbounded));
}

bool Fields::covers(FieldId outerId, int64_t size, FieldId innerId) const {
  const Field &outer = fields[outerId], &inner = fields[innerId];
  if (confines(outerId, size))
    return false;
  if (outer.reaches & inner.groups)
    return true;
  if (outer.isOpen() && size <= outer.size)
    return inner.offset < outer.size && inner.recordSize <= outer.size;
  return inner.offset < outer.offset + size;
}

bool Fields::mayOverlap(FieldId first, int64_t firstSize, FieldId second,
                        int64_t secondSize) const {
  return first == second || covers(first, firstSize, second) || covers(second, secondSize, first);
}

} // namespace caretaker::pointers
