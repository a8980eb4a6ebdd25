#include "automata/StairGraph.h"

#include "automata/lazy/Annotated.h"
#include "support/Diagnostic.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {
namespace {

/// Notes whether the stack is empty.
class KnowsBottom final : public Annotated<bool, bool> {
public:
  using Annotated::Annotated;

private:
  bool start(StateId) override { return true; }
  void advance(const Taken &move, Emit emit) override {
    emit(move.popped ? *move.popped : move.note && move.kind != LetterKind::Call, move.note);
  }
  Priority priorityOf(StateId state, const bool &) override { return inner->priority(state); }
};

} // namespace

llvm::Expected<StairGraph> StairGraph::of(LazyVpa lazy, Acceptance acceptance, bool isStair,
                                          Budget &budget) {
  StairGraph graph;
  KnowsBottom marked(std::move(lazy), budget);
  CARETAKER_TAKE(graph.automaton, listReachable(marked, acceptance, isStair, budget));
  size_t size = graph.automaton.states.size();
  graph.levels.resize(size);
  graph.calls.resize(size);
  graph.frames.resize(size);
  for (const Transition &move : graph.automaton.transitions) {
    if (!move.pushed.empty())
      graph.calls[move.source].push_back({move.target, move.pushed[0], move.letter});
    else if (!move.pops || !*move.top)
      graph.levels[move.source].push_back({move.target, move.letter});
    if (move.pops)
      graph.returns[{move.source, *move.top}].push_back({move.target, *move.top, move.letter});
  }
  CARETAKER_TRY(graph.addFinishedCalls(budget));
  return graph;
}

llvm::Error StairGraph::addFinishedCalls(Budget &budget) {
  IdVector<StateId, std::vector<std::pair<StateId, Edge>>> callers(levels.size());
  IdVector<StateId, std::vector<StateId>> entriesOf(levels.size());
  std::vector<std::pair<StateId, StateId>> pending;
  auto reach = [&](StateId entry, StateId state, StateId source, uint32_t position) {
    if (!arrivals.try_emplace({entry, state}, source, position).second)
      return;
    frames[entry].push_back(state);
    entriesOf[state].push_back(entry);
    pending.emplace_back(entry, state);
  };
  for (StateId state : automaton.initial)
    reach(state, state, {}, 0);
  for (StateId state : calls.ids())
    for (const Edge &call : calls[state]) {
      callers[call.target].emplace_back(state, call);
      reach(call.target, call.target, {}, 0);
    }

  llvm::DenseSet<std::pair<StateId, StateId>> finished;
  for (size_t next = 0; next < pending.size(); ++next) {
    auto [entry, state] = pending[next];
    if (!budget.spend(1 + levels[state].size() + callers[entry].size()))
      return budget.error("summarizing the calls");
    for (uint32_t position = 0; position < levels[state].size(); ++position)
      reach(entry, levels[state][position].target, state, position);
    for (const auto &[caller, call] : callers[entry])
      for (const Edge &pop : returnsOf(state, call.symbol)) {
        if (!finished.insert({caller, pop.target}).second)
          continue;
        levels[caller].push_back({pop.target, call.letter, entry, state, pop.letter});
        budget.spend(entriesOf[caller].size());
        for (size_t index = 0; index < entriesOf[caller].size(); ++index)
          reach(entriesOf[caller][index], pop.target, caller, levels[caller].size() - 1);
      }
  }
  return llvm::Error::success();
}

llvm::ArrayRef<StairGraph::Edge> StairGraph::returnsOf(StateId state, SymbolId top) const {
  auto found = returns.find({state, top});
  return found == returns.end() ? llvm::ArrayRef<Edge>() : found->second;
}

Graph StairGraph::graph() const {
  Graph steps(levels.size());
  for (StateId state : levels.ids()) {
    for (const Level &step : levels[state])
      steps[state.index()].push_back(step.target.index());
    for (const Edge &call : calls[state])
      steps[state.index()].push_back(call.target.index());
  }
  return steps;
}

void StairGraph::spell(const Level &step, std::vector<LetterId> &out, Budget &budget) const {
  llvm::SmallVector<Level> pending{step};
  while (!pending.empty() && budget.spend()) {
    Level next = pending.pop_back_val();
    out.push_back(next.letter);
    if (!next.entry)
      continue;
    pending.push_back({next.target, next.closing});
    for (StateId state = next.exit; state != next.entry;) {
      auto [source, position] = arrivals.lookup({next.entry, state});
      pending.push_back(levels[source][position]);
      state = source;
    }
  }
}

} // namespace caretaker
