#include "simplify/Outlook.h"

#include "automata/MergeStates.h"
#include "automata/lazy/Annotated.h"
#include "automata/lazy/Steps.h"
#include "support/Diagnostic.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {
namespace {

using SetId = Id<struct SetTag>;

/// Notes which states of the present frame can reach a goal, given the stack below.
class Outlook final : public Annotated<SetId, SetId> {
public:
  Outlook(const StairGraph &graph, std::vector<bool> goals,
          llvm::function_ref<Priority(Priority, bool)> relabel, Budget &budget)
      : Annotated(Steps(graph.automaton).view(budget), budget), graph(graph),
        reachesUpwards(std::move(goals)), relabel(relabel), budget(budget),
        sources(graph.levels.size()) {
    markBackwards(graph.graph(), reachesUpwards);
    for (StateId state : graph.levels.ids())
      for (const StairGraph::Level &step : graph.levels[state])
        sources[step.target].push_back(state);
  }

private:
  SetId start(StateId) override { return sets.intern({}); }

  void advance(const Taken &move, Emit emit) override {
    if (move.kind != LetterKind::Call)
      return emit(move.popped ? *move.popped : move.note, std::nullopt);
    for (const StairGraph::Edge &call : graph.calls[move.source])
      if (call.letter == move.letter)
        emit(enter(call, move.note), move.note);
  }

  Priority priorityOf(StateId state, const SetId &set) override {
    return relabel(inner->priority(state), canReach(state, set));
  }

  bool canReach(StateId state, SetId set) const {
    return reachesUpwards[state.index()] || llvm::binary_search(sets[set], state);
  }

  /// The states of the callee's frame that reach a goal only by returning.
  SetId enter(const StairGraph::Edge &call, SetId below) {
    SetId &known = entered[{call.target, call.symbol, below}];
    if (known)
      return known;
    llvm::ArrayRef<StateId> frame = graph.frameOf(call.target);
    budget.spend(frame.size());
    llvm::DenseSet<StateId> undecided;
    std::vector<StateId> found;
    for (StateId state : frame) {
      if (reachesUpwards[state.index()])
        continue;
      if (llvm::any_of(graph.returnsOf(state, call.symbol),
                       [&](const StairGraph::Edge &pop) { return canReach(pop.target, below); }))
        found.push_back(state);
      else
        undecided.insert(state);
    }
    for (size_t next = 0; next < found.size(); ++next)
      for (StateId source : sources[found[next]])
        if (undecided.erase(source))
          found.push_back(source);
    llvm::sort(found);
    return known = sets.intern(std::move(found));
  }

  const StairGraph &graph;
  /// Whether a state reaches a goal without popping what is on the stack.
  std::vector<bool> reachesUpwards;
  llvm::function_ref<Priority(Priority, bool)> relabel;
  Budget &budget;
  IdVector<StateId, std::vector<StateId>> sources;
  Interner<SetId, std::vector<StateId>> sets;
  llvm::DenseMap<std::tuple<StateId, SymbolId, SetId>, SetId> entered;
};

} // namespace

std::vector<bool> findDeciding(const StairGraph &graph, Priority parity, Priority floor,
                               Budget &budget) {
  Graph steps = graph.graph();
  std::vector<Priority> priorities = prioritiesOf(graph.automaton);
  for (size_t state = 0; state < steps.size(); ++state)
    if (priorities[state] < floor)
      steps[state].clear();
  std::vector<bool> decides = analyzePriorities(steps, priorities, budget).decides;
  for (size_t state = 0; state < steps.size(); ++state)
    decides[state] = decides[state] && priorities[state] % 2 == parity;
  return decides;
}

llvm::Expected<StairGraph>
withOutlook(const StairGraph &graph, std::vector<bool> goals,
            llvm::function_ref<Priority(Priority before, bool canReach)> priorityOf,
            Budget &budget) {
  auto outlook = std::make_unique<Outlook>(graph, std::move(goals), priorityOf, budget);
  CARETAKER_TAKE(StairGraph result, StairGraph::of(std::move(outlook), Acceptance::Parity,
                                                   /*isStair=*/true, budget));
  return compact(result, budget);
}

llvm::Expected<StairGraph> compact(const StairGraph &graph, Budget &budget) {
  constexpr uint64_t stepsPerMove = 200;
  Budget effort(
      std::min(stepsPerMove * graph.automaton.transitions.size(), budget.remaining() / 8));
  Automaton merged = mergeStates(graph, effort);
  budget.spend(effort.spent());
  return StairGraph::of(Steps(merged).view(budget), merged.acceptance, merged.isStair, budget);
}

} // namespace caretaker
