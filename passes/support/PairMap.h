#pragma once

#include "support/Id.h"

#include <llvm/ADT/DenseMap.h>

#include <array>

namespace caretaker {

/// Maps a dense id and any number to an id. The first few entries of each row lie in an array, so a
/// search, which mostly asks about rows that it has just made, seldom misses the cache.
template <class Row, class Value> class PairMap {
public:
  /// None for a new key, which the caller must then set. Valid until the next call.
  Value &slot(Row row, uint32_t column) {
    if (row.index() >= rows.size())
      rows.resize(std::max<size_t>(row.index() + 1, rows.size() * 3 / 2));
    for (Entry &entry : rows[row])
      if (!entry.value || entry.column == column) {
        entry.column = column;
        return entry.value;
      }
    return overflow[uint64_t(row.index()) << 32 | column];
  }

  Value lookup(Row row, uint32_t column) const {
    if (row.index() >= rows.size())
      return {};
    for (const Entry &entry : rows[row])
      if (!entry.value || entry.column == column)
        return entry.value;
    return overflow.lookup(uint64_t(row.index()) << 32 | column);
  }

private:
  struct Entry {
    uint32_t column = 0;
    Value value;
  };
  struct KeyInfo : llvm::DenseMapInfo<uint64_t> {
    static unsigned getHashValue(uint64_t key) { return hashOf(key >> 32, uint32_t(key)); }
  };

  IdVector<Row, std::array<Entry, 4>> rows;
  llvm::DenseMap<uint64_t, Value, KeyInfo> overflow;
};

/// Numbers distinct pairs of ids in the order first seen. The first of each pair is dense.
template <class Key, class First, class Second> class PairInterner {
public:
  Key intern(First first, Second second) {
    Key &key = keys.slot(first, second.index());
    return key ? key : key = pairs.add({first, second});
  }
  std::pair<First, Second> operator[](Key key) const { return pairs[key]; }
  size_t size() const { return pairs.size(); }

private:
  PairMap<First, Key> keys;
  IdVector<Key, std::pair<First, Second>> pairs;
};

} // namespace caretaker
