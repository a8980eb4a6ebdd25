#include "automata/lazy/SafraTree.h"

#include "support/Interner.h"

namespace caretaker {
namespace {

/// Each node's rank when children come before their parent, and older siblings first. A state that
/// several nodes lay claim to goes to the one of least rank.
std::vector<uint32_t> postOrder(llvm::ArrayRef<uint32_t> parents) {
  std::vector<uint32_t> sizes(parents.size(), 1), next(parents.size(), 0), ranks(parents.size());
  for (size_t node = parents.size(); node-- > 1;)
    sizes[parents[node]] += sizes[node];
  for (size_t node = 0; node < parents.size(); ++node) {
    if (node > 0) {
      next[node] = next[parents[node]];
      next[parents[node]] += sizes[node];
    }
    ranks[node] = next[node] + sizes[node] - 1;
  }
  return ranks;
}

} // namespace

SafraTree SafraTree::of(std::vector<StateId> states) {
  std::vector<uint32_t> homes(states.size(), 0);
  return {{0}, std::move(states), std::move(homes)};
}

uint32_t SafraTree::positionOf(StateId state) const {
  return llvm::lower_bound(states, state) - states.begin();
}

std::pair<SafraTree, Priority> SafraTree::advance(llvm::ArrayRef<Stretch> stretches) const {
  // Node i gets the youngest child old + i, which takes the runs that are accepting.
  const uint32_t old = parents.size();
  std::vector<uint32_t> grown = parents;
  llvm::append_range(grown, llvm::seq<uint32_t>(0, old));
  std::vector<uint32_t> ranks = postOrder(grown);

  std::vector<std::tuple<uint32_t, uint32_t, uint32_t>> claims;
  for (const Stretch &stretch : stretches) {
    uint32_t node = homes[stretch.from] + (stretch.isAccepting ? old : 0);
    claims.emplace_back(stretch.to, ranks[node], node);
  }
  llvm::sort(claims);
  SafraTree next;
  std::vector<bool> isHome(grown.size());
  for (auto [state, rank, node] : claims) {
    if (!next.states.empty() && next.states.back() == StateId(state))
      continue;
    next.states.emplace_back(state);
    next.homes.push_back(node);
    isHome[node] = true;
  }
  std::vector<bool> isAlive = isHome;
  for (size_t node = grown.size(); node-- > 1;)
    if (isAlive[node])
      isAlive[grown[node]] = true;

  // A node whose children hold all its states has succeeded, and takes their place.
  Priority priority = 2 * old + 1;
  std::vector<uint32_t> renamed(grown.size(), 0);
  std::vector<bool> isMerged(grown.size());
  for (uint32_t node = 0; node < grown.size(); ++node) {
    if (!isAlive[node]) {
      priority = std::min(priority, 2 * node + 1);
    } else if (node > 0 && isMerged[grown[node]]) {
      renamed[node] = renamed[grown[node]];
      isMerged[node] = true;
    } else {
      renamed[node] = next.parents.size();
      next.parents.push_back(renamed[grown[node]]);
      isMerged[node] = !isHome[node];
      if (isMerged[node])
        priority = std::min(priority, 2 * node + 2);
    }
  }
  for (uint32_t &home : next.homes)
    home = renamed[home];
  return {std::move(next), priority};
}

llvm::hash_code hash_value(const SafraTree &tree) {
  ValueHash hash;
  return hashOf(hash(tree.parents), hash(tree.states), hash(tree.homes));
}

} // namespace caretaker
