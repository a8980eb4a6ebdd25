#include "support/Components.h"

#include <llvm/ADT/STLExtras.h>

namespace caretaker {

Components findComponents(size_t vertexCount,
                          llvm::function_ref<llvm::ArrayRef<uint32_t>(uint32_t)> successors) {
  constexpr uint32_t unset = UINT32_MAX;
  struct Visit {
    uint32_t vertex;
    uint32_t lowest;
    llvm::ArrayRef<uint32_t> pending;
  };
  Components result{std::vector<uint32_t>(vertexCount, unset)};
  std::vector<uint32_t> height(vertexCount, unset), open;
  std::vector<Visit> path;
  auto enter = [&](uint32_t vertex) {
    height[vertex] = open.size();
    open.push_back(vertex);
    path.push_back({vertex, height[vertex], successors(vertex)});
  };

  for (uint32_t root = 0; root < vertexCount; ++root) {
    if (height[root] == unset)
      enter(root);
    while (!path.empty()) {
      Visit &top = path.back();
      if (!top.pending.empty()) {
        uint32_t next = top.pending.front();
        top.pending = top.pending.drop_front();
        if (height[next] == unset)
          enter(next);
        else if (result.componentOf[next] == unset)
          top.lowest = std::min(top.lowest, height[next]);
        continue;
      }
      Visit done = top;
      path.pop_back();
      if (done.lowest < height[done.vertex]) {
        path.back().lowest = std::min(path.back().lowest, done.lowest);
        continue;
      }
      llvm::ArrayRef<uint32_t> members = llvm::ArrayRef(open).drop_front(done.lowest);
      for (uint32_t member : members)
        result.componentOf[member] = result.isCyclic.size();
      result.isCyclic.push_back(members.size() > 1 ||
                                llvm::is_contained(successors(done.vertex), done.vertex));
      llvm::append_range(result.order, members);
      open.resize(done.lowest);
    }
  }
  return result;
}

} // namespace caretaker
