#pragma once

#include "support/Hash.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/Support/MathExtras.h>

#include <optional>

namespace caretaker {

inline uint64_t allOnes(unsigned width) { return llvm::maskTrailingOnes<uint64_t>(width); }
inline uint64_t signBit(unsigned width) { return uint64_t(1) << (width - 1); }

/// Any set of integers of one width, as unsigned intervals. Arithmetic wraps.
class ValueSet {
public:
  using Interval = std::pair<uint64_t, uint64_t>;

  static ValueSet none(unsigned width) { return ValueSet(width); }
  static ValueSet all(unsigned width) { return between(width, 0, allOnes(width)); }
  static ValueSet only(unsigned width, uint64_t value) { return between(width, value, value); }
  static ValueSet allBut(unsigned width, uint64_t value) {
    return between(width, value + 1, value - 1);
  }
  static ValueSet listed(unsigned width, llvm::ArrayRef<uint64_t> values);
  /// From `first` upwards to `last`, wrapping if need be. So it serves signed ranges too.
  static ValueSet between(unsigned width, uint64_t first, uint64_t last);
  /// The values less than `bound`.
  static ValueSet below(unsigned width, uint64_t bound, bool isSigned);
  /// The values greater than `bound`.
  static ValueSet above(unsigned width, uint64_t bound, bool isSigned);

  unsigned width() const { return bits; }
  llvm::ArrayRef<Interval> intervals() const { return parts; }
  bool isEmpty() const { return parts.empty(); }
  bool isAll() const { return parts.size() == 1 && parts[0] == Interval(0, allOnes(bits)); }
  bool contains(uint64_t value) const;
  std::optional<uint64_t> single() const;
  /// Both need a set that is not empty.
  uint64_t least(bool isSigned) const;
  uint64_t greatest(bool isSigned) const;

  ValueSet complement() const;
  ValueSet operator&(const ValueSet &other) const;
  ValueSet operator|(const ValueSet &other) const;
  ValueSet plus(uint64_t amount) const;
  ValueSet extended(unsigned wider, bool isSigned) const;
  /// The narrower values whose extension is in the set.
  ValueSet narrowed(unsigned narrower, bool isSigned) const;

  friend bool operator==(const ValueSet &, const ValueSet &) = default;
  friend llvm::hash_code hash_value(const ValueSet &set) {
    return hashOf(set.bits, llvm::hash_combine_range(set.parts.begin(), set.parts.end()));
  }

private:
  explicit ValueSet(unsigned width) : bits(width) {}
  void addWrapped(uint64_t first, uint64_t last);
  void normalize();

  unsigned bits;
  /// Ascending, with gaps between them.
  llvm::SmallVector<Interval, 2> parts;
};

} // namespace caretaker
