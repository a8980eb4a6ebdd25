#pragma once

#include "support/Budget.h"
#include "support/Id.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

namespace caretaker {

/// A node of a `FrameGraph`.
using NodeId = Id<struct NodeTag>;
using ExitSetId = Id<struct ExitSetTag>;

/// Sets of exits, each stored once.
class ExitSets {
public:
  using Members = llvm::SmallVector<NodeId, 4>;
  static constexpr ExitSetId empty{0};

  explicit ExitSets(Budget &budget) : budget(budget) { intern({}); }

  /// The members must ascend.
  ExitSetId intern(Members members);
  llvm::ArrayRef<NodeId> operator[](ExitSetId set) const { return sets[set]; }

  ExitSetId unite(ExitSetId left, ExitSetId right);
  ExitSetId intersect(ExitSetId left, ExitSetId right);
  /// The members that pass a test, which gets their position too.
  ExitSetId filter(ExitSetId set, llvm::function_ref<bool(size_t, NodeId)> keeps);

  bool contains(ExitSetId set, NodeId exit) const { return llvm::binary_search(sets[set], exit); }
  bool isSubset(ExitSetId part, ExitSetId whole) const;
  bool overlap(ExitSetId left, ExitSetId right) const;

private:
  using Results = llvm::DenseMap<std::pair<ExitSetId, ExitSetId>, ExitSetId>;

  Budget &budget;
  Interner<ExitSetId, Members> sets;
  /// A bit for each member, by its hash: most tests need nothing else.
  IdVector<ExitSetId, uint64_t> signatures;
  Results unions;
  Results intersections;
};

} // namespace caretaker
