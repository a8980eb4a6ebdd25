#pragma once

#include "abstract/data/Terms.h"
#include "pointers/Pointers.h"

namespace caretaker {

/// Bytes whose content is known. Cells may overlap; each is true by itself.
struct Cell {
  enum class Kind : uint8_t {
    Value,
    Zeros,
    /// The initial bytes of the global memory at the address `value`.
    Image,
  };
  TermId address;
  uint32_t size = 0;
  Kind kind = Kind::Value;
  TermId value;
  /// Covers the bytes.
  RegionId region;
  /// The step of a replay that made the cell; 0 in an arena.
  uint32_t origin = 0;

  friend auto operator<=>(const Cell &, const Cell &) = default;
};

using Cells = llvm::SmallVector<Cell, 0>;

/// The bytes that an instruction touches. The address may be none, and a size of 0 is any size.
struct Access {
  TermId address;
  uint32_t size = 0;
  RegionId region;
  uint32_t origin = 0;
};

/// Reads and writes cells. Arenas and replays share it, so that they know the same of memory.
class Memory {
public:
  Memory(Terms &terms, const Program &program, const Pointers &pointers)
      : terms(terms), program(program), pointers(pointers) {}

  struct Content {
    /// None if it is not known.
    TermId value;
    /// The origin of the cell that held it, or 0.
    uint32_t origin = 0;
  };
  Content load(const Cells &cells, const Access &access, unsigned width) const;
  /// What a defined global holds when the program starts; none if the model cannot tell.
  TermId initialValue(GlobalId global, int64_t offset, uint32_t size, unsigned width) const;
  /// The same as a cell; for a width of 0, an Image.
  std::optional<Cell> initialCell(GlobalId global, int64_t offset, uint32_t size, unsigned width,
                                  RegionId region) const;
  /// The global and the offset, if the address is a fixed place in a defined global.
  std::optional<std::pair<GlobalId, int64_t>> placeInGlobal(TermId address) const;

  /// A value of none only forgets.
  void store(Cells &cells, const Access &access, TermId value) const;
  void fill(Cells &cells, const Access &access, TermId byte) const;
  void copy(Cells &cells, const Access &access, TermId source) const;
  /// Drops what the access may overwrite.
  void forget(Cells &cells, const Access &access) const;

private:
  /// Where the access starts relative to the cell, if they have one base.
  std::optional<int64_t> offsetIn(const Cell &cell, TermId address) const;
  /// The part of a Zeros or Image cell from `start` to `end`.
  Cell part(const Cell &cell, int64_t start, int64_t end) const;
  TermId loadFrom(const Cell &cell, int64_t offset, uint32_t size, unsigned width) const;
  bool isConstant(TermId address, uint32_t size) const;

  Terms &terms;
  const Program &program;
  const Pointers &pointers;
};

} // namespace caretaker
