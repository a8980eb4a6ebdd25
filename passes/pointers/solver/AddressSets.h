#pragma once

#include "pointers/memory/Addresses.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/Support/Allocator.h>

namespace caretaker::pointers {

using SetId = Id<struct SetTag>;

/// Immutable sets of addresses, each stored once. Most values share a few sets, so most unions are
/// one look-up.
class AddressSets {
public:
  static constexpr SetId empty{0};

  explicit AddressSets(const Addresses &addresses) : addresses(addresses) { intern({}); }

  /// Takes the elements in any order, with repeats, and reorders them.
  SetId of(llvm::MutableArrayRef<AddressId> elements);
  SetId of(AddressId element) { return intern(element); }
  SetId unite(SetId first, SetId second) {
    return first == second || second == empty ? first
           : first == empty                   ? second
                                              : merge(first, second);
  }

  /// Ascending, and valid as long as this object is.
  llvm::ArrayRef<AddressId> operator[](SetId id) const { return sets[id].elements; }
  /// How many elements the pool could stand for, and how many are literals.
  uint32_t poolableCount(SetId id) const { return sets[id].poolableCount; }
  uint32_t literalCount(SetId id) const { return sets[id].literalCount; }
  /// The elements stored so far, in all sets.
  uint64_t storedCount() const { return stored; }

private:
  struct Set {
    llvm::ArrayRef<AddressId> elements;
    uint32_t poolableCount = 0;
    uint32_t literalCount = 0;
  };

  SetId intern(llvm::ArrayRef<AddressId> ascending);
  SetId merge(SetId first, SetId second);

  const Addresses &addresses;
  llvm::BumpPtrAllocator storage;
  uint64_t stored = 0;
  IdVector<SetId, Set> sets;
  llvm::DenseMap<llvm::StringRef, SetId> byBytes;
  llvm::DenseMap<std::pair<SetId, SetId>, SetId> unions;
  std::vector<AddressId> scratch;
};

} // namespace caretaker::pointers
