#include "pointers/solver/AddressSets.h"

namespace caretaker::pointers {
namespace {

llvm::StringRef bytesOf(llvm::ArrayRef<AddressId> elements) {
  return {reinterpret_cast<const char *>(elements.data()), elements.size() * sizeof(AddressId)};
}

} // namespace

SetId AddressSets::intern(llvm::ArrayRef<AddressId> ascending) {
  if (auto found = byBytes.find(bytesOf(ascending)); found != byBytes.end())
    return found->second;
  Set set{ascending.copy(storage)};
  for (AddressId element : ascending) {
    const Object &object = addresses.objectAt(element);
    set.poolableCount += object.hasOffsets() && !object.isTraced;
    set.literalCount += object.kind == Object::Kind::Literal;
  }
  stored += ascending.size();
  return byBytes[bytesOf(set.elements)] = sets.add(set);
}

SetId AddressSets::of(llvm::MutableArrayRef<AddressId> elements) {
  std::ranges::sort(elements);
  return elements.empty() ? empty : intern({elements.begin(), llvm::unique(elements)});
}

SetId AddressSets::merge(SetId first, SetId second) {
  auto [entry, isNew] = unions.try_emplace({std::min(first, second), std::max(first, second)});
  if (!isNew)
    return entry->second;
  llvm::ArrayRef<AddressId> left = sets[first].elements, right = sets[second].elements;
  scratch.clear();
  std::set_union(left.begin(), left.end(), right.begin(), right.end(), std::back_inserter(scratch));
  return entry->second = scratch.size() == left.size()    ? first
                         : scratch.size() == right.size() ? second
                                                          : intern(scratch);
}

} // namespace caretaker::pointers
