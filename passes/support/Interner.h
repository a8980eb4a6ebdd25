#pragma once

#include "support/Hash.h"

#include <cstdint>
#include <vector>

namespace caretaker {

/// Numbers distinct values 0, 1, 2, ... in the order first seen. References to values stay valid.
template <class Key, class Value, class Hash = ValueHash> class Interner {
public:
  Interner() = default;
  Interner(Interner &&) = default;
  Interner &operator=(Interner &&) = default;
  /// A copied chunk would have no spare room, and move when it grows.
  Interner(const Interner &other) {
    for (size_t index = 0; index < other.size(); ++index)
      intern(other.valueAt(index));
  }
  Interner &operator=(const Interner &other) { return *this = Interner(other); }

  Key intern(const Value &value) { return add(value); }
  Key intern(Value &&value) { return add(std::move(value)); }

  /// The value's id, or none if it was never interned.
  Key find(const Value &value) const {
    if (slots.empty())
      return Key();
    uint32_t index = slots[slotOf(value, static_cast<uint32_t>(Hash()(value)))].index;
    return index == vacant ? Key() : Key(index);
  }

  const Value &operator[](Key key) const { return valueAt(key.index()); }
  size_t size() const { return count; }

private:
  static constexpr uint32_t vacant = UINT32_MAX;
  struct Slot {
    uint32_t hash = 0;
    uint32_t index = vacant;
  };

  static constexpr size_t chunkSize = 64;

  const Value &valueAt(size_t index) const { return chunks[index / chunkSize][index % chunkSize]; }

  template <class Given> Key add(Given &&value) {
    if (size() * 2 >= slots.size())
      grow();
    auto hash = static_cast<uint32_t>(Hash()(value));
    Slot &slot = slots[slotOf(value, hash)];
    if (slot.index == vacant) {
      if (count % chunkSize == 0)
        chunks.emplace_back().reserve(chunkSize);
      chunks.back().push_back(std::forward<Given>(value));
      slot = {hash, count++};
    }
    return Key(slot.index);
  }

  size_t slotOf(const Value &value, uint32_t hash) const {
    size_t mask = slots.size() - 1;
    size_t at = hash & mask;
    while (slots[at].index != vacant &&
           (slots[at].hash != hash || !(valueAt(slots[at].index) == value)))
      at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> larger(slots.empty() ? 16 : slots.size() * 2);
    size_t mask = larger.size() - 1;
    for (Slot slot : slots) {
      if (slot.index == vacant)
        continue;
      size_t at = slot.hash & mask;
      while (larger[at].index != vacant)
        at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots = std::move(larger);
  }

  std::vector<std::vector<Value>> chunks;
  uint32_t count = 0;
  std::vector<Slot> slots;
};

} // namespace caretaker
