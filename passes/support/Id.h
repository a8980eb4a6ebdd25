#pragma once

#include "support/Hash.h"

#include <llvm/ADT/DenseMapInfo.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Sequence.h>

#include <compare>
#include <cstdint>
#include <vector>

namespace caretaker {

/// A dense index whose type tells what it indexes. The default value is "none".
template <class Tag> class Id {
public:
  constexpr Id() = default;
  constexpr explicit Id(size_t index) : value(static_cast<uint32_t>(index)) {}

  constexpr uint32_t index() const { return value; }
  constexpr explicit operator bool() const { return value != none; }
  friend constexpr auto operator<=>(Id, Id) = default;
  friend llvm::hash_code hash_value(Id id) { return hashOf(id.value); }

private:
  static constexpr uint32_t none = UINT32_MAX;
  uint32_t value = none;
};

/// A vector indexed by one kind of id.
template <class Key, class Value> class IdVector : public std::vector<Value> {
  using Base = std::vector<Value>;

public:
  using Base::Base;
  decltype(auto) operator[](Key key) { return Base::operator[](key.index()); }
  decltype(auto) operator[](Key key) const { return Base::operator[](key.index()); }

  Key add(Value value) {
    this->push_back(std::move(value));
    return Key(this->size() - 1);
  }
  /// The ids of the elements that exist now, ascending.
  auto ids() const {
    return llvm::map_range(llvm::seq<size_t>(0, this->size()), [](size_t i) { return Key(i); });
  }
};

} // namespace caretaker

/// "None" is an ordinary key.
template <class Tag> struct llvm::DenseMapInfo<caretaker::Id<Tag>> {
  using Key = caretaker::Id<Tag>;
  static constexpr Key getEmptyKey() { return Key(UINT32_MAX - 1); }
  static constexpr Key getTombstoneKey() { return Key(UINT32_MAX - 2); }
  static unsigned getHashValue(Key key) { return key.index() * 37U; }
  static bool isEqual(Key left, Key right) { return left == right; }
};
