#pragma once

#include <llvm/ADT/Hashing.h>

#include <cstdint>
#include <deque>
#include <vector>

namespace caretaker {

/// Hashes through `hash_value`, and vectors by their elements.
struct ValueHash {
  template <class Value> size_t operator()(const Value &value) const {
    using llvm::hash_value;
    if constexpr (requires { hash_value(value); })
      return hash_value(value);
    else
      return llvm::hash_combine_range(value.begin(), value.end());
  }
};

/// Numbers distinct values 0, 1, 2, ... in the order first seen. References to values stay valid.
template <class Key, class Value, class Hash = ValueHash> class Interner {
public:
  Key intern(Value value) {
    if (values.size() * 2 >= slots.size())
      grow();
    auto hash = static_cast<uint32_t>(Hash()(value));
    Slot &slot = slots[slotOf(value, hash)];
    if (slot.index == vacant) {
      slot = {hash, static_cast<uint32_t>(values.size())};
      values.push_back(std::move(value));
    }
    return Key(slot.index);
  }

  /// The value's id, or none if it was never interned.
  Key find(const Value &value) const {
    if (slots.empty())
      return Key();
    uint32_t index = slots[slotOf(value, static_cast<uint32_t>(Hash()(value)))].index;
    return index == vacant ? Key() : Key(index);
  }

  const Value &operator[](Key key) const { return values[key.index()]; }
  size_t size() const { return values.size(); }

private:
  static constexpr uint32_t vacant = UINT32_MAX;
  struct Slot {
    uint32_t hash = 0;
    uint32_t index = vacant;
  };

  size_t slotOf(const Value &value, uint32_t hash) const {
    size_t mask = slots.size() - 1;
    size_t at = hash & mask;
    while (slots[at].index != vacant &&
           (slots[at].hash != hash || !(values[slots[at].index] == value)))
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

  std::deque<Value> values;
  std::vector<Slot> slots;
};

} // namespace caretaker
