#include "abstract/data/Memory.h"

#include "abstract/data/Evaluate.h"

namespace caretaker {

std::optional<std::pair<GlobalId, int64_t>> Memory::placeInGlobal(TermId address) const {
  auto [base, offset] = terms.split(address);
  GlobalId global(terms[base].value);
  if (terms[base].kind != Term::Kind::Global || !program.globals[global].isDefined)
    return std::nullopt;
  return std::pair(global, offset);
}

bool Memory::isConstant(TermId address, uint32_t size) const {
  auto place = placeInGlobal(address);
  return place && pointers.isNeverWritten(place->first, place->second, size);
}

TermId Memory::initialValue(GlobalId id, int64_t offset, uint32_t size, unsigned width) const {
  const Global &global = program.globals[id];
  auto start = static_cast<uint64_t>(offset);
  if (offset < 0 || start + size > global.size || size > sizeof(uint64_t))
    return {};
  uint64_t pointerSize = program.pointerWidth / 8;
  auto overlapping = llvm::partition_point(
      global.addresses, [&](const InitialAddress &at) { return at.offset + pointerSize <= start; });
  if (overlapping != global.addresses.end() && overlapping->offset < start + size) {
    bool isWhole = overlapping->offset == start && width == program.pointerWidth;
    TermId value = isWhole ? constantOperand(terms, overlapping->value) : TermId();
    return value && terms[value].width == width ? value : TermId();
  }
  uint64_t value = 0;
  for (uint64_t at = start; at < std::min<uint64_t>(start + size, global.bytes.size()); ++at)
    value |= uint64_t(static_cast<uint8_t>(global.bytes[at])) << 8 * (at - start);
  return terms.constant(width, value);
}

std::optional<Cell> Memory::initialCell(GlobalId global, int64_t offset, uint32_t size,
                                        unsigned width, RegionId region) const {
  TermId address = terms.plus(terms.address(Term::Kind::Global, global.index()), offset);
  if (width == 0)
    return Cell{address, size, Cell::Kind::Image, address, region};
  TermId value = initialValue(global, offset, size, width);
  return value ? std::optional(Cell{address, size, Cell::Kind::Value, value, region})
               : std::nullopt;
}

std::optional<int64_t> Memory::offsetIn(const Cell &cell, TermId address) const {
  Terms::Sum start = terms.split(cell.address);
  Terms::Sum other = terms.split(address);
  if (start.base != other.base)
    return std::nullopt;
  return static_cast<int64_t>(uint64_t(other.offset) - start.offset);
}

TermId Memory::loadFrom(const Cell &cell, int64_t offset, uint32_t size, unsigned width) const {
  if (cell.kind == Cell::Kind::Zeros)
    return terms.constant(width, 0);
  if (cell.kind == Cell::Kind::Image) {
    auto [global, start] = *placeInGlobal(cell.value);
    return initialValue(global, start + offset, size, width);
  }
  unsigned held = terms[cell.value].width;
  if (offset * 8 + width > held)
    return {};
  return terms.resize(
      terms.binary(Opcode::UnsignedShiftRight, cell.value, terms.constant(held, offset * 8)), width,
      false);
}

Memory::Content Memory::load(const Cells &cells, const Access &access, unsigned width) const {
  if (!access.address)
    return {};
  if (isConstant(access.address, access.size)) {
    auto [global, offset] = *placeInGlobal(access.address);
    if (TermId value = initialValue(global, offset, access.size, width))
      return {value};
  }
  for (const Cell &cell : cells) {
    std::optional<int64_t> offset = offsetIn(cell, access.address);
    if (offset && *offset >= 0 && *offset <= int64_t(cell.size) - access.size)
      if (TermId value = loadFrom(cell, *offset, access.size, width))
        return {value, cell.origin};
  }
  return {};
}

Cell Memory::part(const Cell &cell, int64_t start, int64_t end) const {
  Cell piece = cell;
  piece.address = terms.plus(cell.address, start);
  piece.size = end - start;
  if (cell.kind == Cell::Kind::Image)
    piece.value = terms.plus(cell.value, start);
  return piece;
}

void Memory::forget(Cells &cells, const Access &access) const {
  Cells remnants;
  llvm::erase_if(cells, [&](const Cell &cell) {
    std::optional<int64_t> start = access.address ? offsetIn(cell, access.address) : std::nullopt;
    if (start && *start >= cell.size)
      return false;
    if (start && access.size != 0) {
      int64_t end = *start + access.size;
      if (end <= 0)
        return false;
      if (cell.kind != Cell::Kind::Value && *start > 0)
        remnants.push_back(part(cell, 0, *start));
      if (cell.kind != Cell::Kind::Value && end < cell.size)
        remnants.push_back(part(cell, end, cell.size));
      return true;
    }
    if (access.address && terms.areInDifferentObjects(access.address, cell.address))
      return false;
    return start || pointers.mayOverlap(cell.region, access.region);
  });
  cells.append(remnants);
}

void Memory::store(Cells &cells, const Access &access, TermId value) const {
  forget(cells, access);
  if (access.address && value)
    cells.push_back(
        {access.address, access.size, Cell::Kind::Value, value, access.region, access.origin});
}

void Memory::fill(Cells &cells, const Access &access, TermId byte) const {
  forget(cells, access);
  if (access.address && access.size != 0 && byte && terms.constantOf(byte) == 0U)
    cells.push_back(
        {access.address, access.size, Cell::Kind::Zeros, {}, access.region, access.origin});
}

void Memory::copy(Cells &cells, const Access &access, TermId source) const {
  Cells copies;
  if (access.address && access.size != 0 && source) {
    if (isConstant(source, access.size))
      copies.push_back({source, access.size, Cell::Kind::Image, source});
    for (const Cell &cell : cells) {
      std::optional<int64_t> offset = offsetIn(cell, source);
      if (!offset || *offset >= cell.size || *offset + access.size <= 0)
        continue;
      int64_t start = std::max<int64_t>(*offset, 0);
      int64_t end = std::min<int64_t>(*offset + access.size, cell.size);
      if (cell.kind != Cell::Kind::Value || end - start == cell.size)
        copies.push_back(part(cell, start, end));
    }
  }
  forget(cells, access);
  for (Cell &cell : copies) {
    cell.address = terms.plus(access.address, -uint64_t(*offsetIn(cell, source)));
    cell.region = access.region;
    cell.origin = access.origin;
  }
  cells.append(copies);
}

} // namespace caretaker
