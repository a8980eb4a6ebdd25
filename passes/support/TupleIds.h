#pragma once

#include "support/Id.h"

#include <llvm/ADT/DenseMap.h>

#include <tuple>

namespace caretaker {

/// Numbers distinct tuples of ids and integers 0, 1, 2, ..., as the states of a product need. No
/// tuple may consist only of integers at their greatest or second greatest value.
template <class Key, class... Parts> class TupleIds {
public:
  using Tuple = std::tuple<Parts...>;

  Key intern(Parts... parts) {
    auto [found, isNew] = keys.try_emplace(Tuple(parts...), Key(tuples.size()));
    if (isNew)
      tuples.emplace_back(parts...);
    return found->second;
  }

  Tuple operator[](Key key) const { return tuples[key]; }
  size_t size() const { return tuples.size(); }

private:
  llvm::DenseMap<Tuple, Key> keys;
  IdVector<Key, Tuple> tuples;
};

} // namespace caretaker
