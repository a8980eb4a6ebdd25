#include "games/pushdown/ExitSets.h"

namespace caretaker {
namespace {

/// So many members take the memory of one step.
constexpr size_t membersPerStep = 16;

uint64_t bitOf(NodeId exit) { return uint64_t(1) << (exit.index() * 2654435769U >> 26); }

} // namespace

ExitSetId ExitSets::intern(Members members) {
  budget.spend(1 + members.size() / membersPerStep);
  ExitSetId set = sets.intern(std::move(members));
  if (set.index() == signatures.size()) {
    signatures.add(0);
    for (NodeId exit : sets[set])
      signatures.back() |= bitOf(exit);
  }
  return set;
}

ExitSetId ExitSets::unite(ExitSetId left, ExitSetId right) {
  if (left == right || left == empty || right == empty)
    return std::max(left, right);
  ExitSetId &result = unions[{std::min(left, right), std::max(left, right)}];
  if (!result) {
    Members members;
    std::set_union(sets[left].begin(), sets[left].end(), sets[right].begin(), sets[right].end(),
                   std::back_inserter(members));
    result = intern(std::move(members));
  }
  return result;
}

ExitSetId ExitSets::intersect(ExitSetId left, ExitSetId right) {
  if (left == right || left == empty || right == empty)
    return std::min(left, right);
  ExitSetId &result = intersections[{std::min(left, right), std::max(left, right)}];
  if (!result)
    result = filter(left, [&](size_t, NodeId exit) { return contains(right, exit); });
  return result;
}

ExitSetId ExitSets::filter(ExitSetId set, llvm::function_ref<bool(size_t, NodeId)> keeps) {
  Members members;
  for (auto [position, exit] : llvm::enumerate(sets[set]))
    if (keeps(position, exit))
      members.push_back(exit);
  return members.size() == sets[set].size() ? set : intern(std::move(members));
}

bool ExitSets::isSubset(ExitSetId part, ExitSetId whole) const {
  return part == whole || ((signatures[part] & ~signatures[whole]) == 0 &&
                           std::includes(sets[whole].begin(), sets[whole].end(), sets[part].begin(),
                                         sets[part].end()));
}

bool ExitSets::overlap(ExitSetId left, ExitSetId right) const {
  return (signatures[left] & signatures[right]) != 0 &&
         llvm::any_of(sets[left], [&](NodeId exit) { return contains(right, exit); });
}

} // namespace caretaker
