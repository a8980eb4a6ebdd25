#pragma once

#include "abstract/data/Data.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

namespace caretaker {

/// Keeps loops and recursion from making endless new data. Each place on a cycle admits the first
/// few forms of term that reach it; any other gives way to a new symbol that keeps only its sign.
class Widening {
public:
  explicit Widening(Terms &terms) : terms(terms) {}

  /// Returns `value`, or the symbol that takes its place. `place` tells a site's values apart.
  TermId widen(Data &data, TermId value, Site site, uint32_t place, unsigned level);
  /// The `place` of a cell.
  uint32_t placeOf(const Cell &cell) const;

  /// How many forms one place admits.
  static size_t limitAt(unsigned level) { return size_t(3) << 2 * level; }

private:
  uint64_t formOf(TermId term) const;

  Terms &terms;
  llvm::DenseMap<std::pair<Site, uint32_t>, llvm::SmallDenseSet<uint64_t, 4>> admitted;
};

} // namespace caretaker
