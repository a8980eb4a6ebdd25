#pragma once

#include "pointers/solver/Solution.h"
#include "support/Components.h"

#include <llvm/ADT/BitVector.h>

namespace caretaker::pointers {

/// Who calls whom, and who runs at the same time. The vertices are the functions, then one for
/// unknown code.
class CallGraph {
public:
  explicit CallGraph(const Solution &solution);

  const uint32_t unknownCode;

  size_t size() const { return callees.size(); }
  llvm::ArrayRef<uint32_t> callersOf(uint32_t vertex) const { return callers[vertex]; }
  bool isRecursive(uint32_t vertex) const {
    return components.isCyclic[components.componentOf[vertex]];
  }
  bool runsInThread(uint32_t vertex) const { return inThread.test(vertex); }
  /// Without threads this leaves out the handlers that end the program: no one sees their writes.
  bool runsInHandler(uint32_t vertex) const { return inHandler.test(vertex); }
  /// Whether it may run once a thread has been started, rather than only in the set-up before.
  bool runsLate(uint32_t vertex) const { return late.test(vertex); }
  bool runsLate(Site site) const {
    return late.test(site.function.index()) || lateSites.contains(site);
  }

private:
  using Graph = std::vector<std::vector<uint32_t>>;

  static llvm::BitVector closure(const Graph &graph, std::vector<uint32_t> pending);
  std::vector<uint32_t> calledBy(const CallTargets &targets) const;
  bool mayResume(const Solution &solution, uint32_t handler) const;
  void findLateCode(const Solution &solution);
  void markLateAfter(const Function &function, Site start);

  Graph callees, callers;
  Components components;
  llvm::BitVector inThread, inHandler, late;
  llvm::DenseSet<Site> lateSites;
};

} // namespace caretaker::pointers
