#include "spec/word/Prospects.h"

#include "support/Components.h"

#include <llvm/ADT/DenseSet.h>

#include <deque>

namespace caretaker {
namespace {

using StateSet = Interner<Id<StateId>, StateId>;

/// A graph on states, some of whose edges pass an accepting state.
struct Graph {
  std::vector<std::vector<uint32_t>> successors;
  std::vector<std::pair<uint32_t, uint32_t>> acceptingEdges;

  void addEdge(StateId source, StateId target, bool isAccepting) {
    successors.resize(std::max<size_t>(successors.size(), std::max(source, target).index() + 1));
    successors[source.index()].push_back(target.index());
    if (isAccepting)
      acceptingEdges.emplace_back(source.index(), target.index());
  }

  /// The states that reach a goal or a cycle with an accepting edge.
  llvm::BitVector reachingAcceptance(const llvm::BitVector &goals) {
    successors.resize(std::max<size_t>(successors.size(), goals.size()));
    Components components = findComponents(
        successors.size(), [&](uint32_t state) { return llvm::ArrayRef(successors[state]); });
    const std::vector<uint32_t> &componentOf = components.componentOf;
    std::vector<bool> isGood(components.isCyclic.size());
    for (unsigned goal : goals.set_bits())
      isGood[componentOf[goal]] = true;
    for (auto [source, target] : acceptingEdges)
      if (componentOf[source] == componentOf[target])
        isGood[componentOf[source]] = true;
    for (uint32_t state : components.order)
      for (uint32_t target : successors[state])
        if (isGood[componentOf[target]])
          isGood[componentOf[state]] = true;
    llvm::BitVector reaching(successors.size());
    for (uint32_t state = 0; state < successors.size(); ++state)
      reaching[state] = isGood[componentOf[state]];
    return reaching;
  }
};

} // namespace

class Prospects::Exploration {
public:
  Exploration(Prospects &result, BuchiVpa &automaton, const WordAlphabet &alphabet, Budget &budget)
      : result(result), automaton(automaton), alphabet(alphabet), budget(budget) {}

  /// With one stack symbol, bounds the live states from below by words whose calls return at once
  /// or never, and from above by words with returns anywhere. Returns whether the two agree.
  bool runWithoutSummaries() {
    Graph surely, perhaps;
    StateSet states;
    for (StateId initial : automaton.initialStates())
      states.intern(initial);
    auto step = [&](StateId from, LetterId letter, SymbolId top = {}) {
      llvm::SmallVector<Successor> successors = read(from, letter, top);
      for (Successor next : successors) {
        perhaps.addEdge(from, next.target, automaton.isAccepting(next.target));
        states.intern(next.target);
      }
      return successors;
    };
    SymbolId only;
    for (size_t called = 0, left = 0; called < states.size() && !budget.exhausted(); ++called) {
      StateId state = states[Id<StateId>(called)];
      for (LetterId letter : alphabet.free)
        for (auto [inside, pushed] : step(state, letter)) {
          surely.addEdge(state, inside, automaton.isAccepting(inside));
          if (!pushed)
            continue;
          if (only && only != pushed)
            return false;
          only = pushed;
          for (LetterId closing : alphabet.returnsOf[alphabet.shapeOf[letter]])
            for (Successor after : step(inside, closing, only))
              surely.addEdge(state, after.target, automaton.isAccepting(after.target));
        }
      for (; only && left <= called; ++left)
        for (LetterId letter : alphabet.letters.ids())
          if (alphabet.letters[letter].kind == LetterKind::Return)
            step(states[Id<StateId>(left)], letter, only);
    }
    llvm::BitVector ending = findEndings(states);
    result.acceptInFrame = surely.reachingAcceptance(ending);
    return !perhaps.reachingAcceptance(ending).test(result.acceptInFrame);
  }

  void run() {
    for (StateId initial : automaton.initialStates())
      reach(initial, {initial, false});
    for (; !pending.empty() && !budget.exhausted(); pending.pop_front())
      visit(pending.front().first, pending.front().second);

    StateSet states;
    for (size_t index = 0; index < nodes.size(); ++index)
      if (nodes[index].isExpanded)
        states.intern(StateId(index));
    result.acceptInFrame = graph.reachingAcceptance(findEndings(states));
    result.levelSources.resize(result.acceptInFrame.size());
  }

private:
  /// A state, and whether the way to it passes an accepting one.
  using Arrival = std::pair<StateId, bool>;
  using Opening = std::pair<SymbolId, ShapeId>;

  /// The frames that start in one state after one kind of call.
  struct Callee {
    Opening opening;
    std::vector<StateId> callers;
    std::vector<Arrival> exits;
  };

  struct Node {
    bool isExpanded = false;
    std::vector<Arrival> level;
    /// The entries of the frames in which the state occurs.
    std::vector<Arrival> entries;
    /// For an entry, the states of its frames, and the ways in which they are opened.
    std::vector<Arrival> members;
    std::vector<uint32_t> callees;
  };

  using Seen = llvm::DenseMap<std::pair<uint32_t, uint32_t>, bool>;

  /// Whether the pair is new, or now known with acceptance.
  bool improves(Seen &seen, uint32_t key, Arrival arrival) {
    auto [entry, isNew] = seen.try_emplace({key, arrival.first.index()}, arrival.second);
    bool isBetter = isNew || (arrival.second && !entry->second);
    entry->second |= arrival.second;
    return budget.spend() && isBetter;
  }

  Node &node(StateId state) {
    if (state.index() >= nodes.size())
      nodes.resize(state.index() + 1);
    return nodes[state.index()];
  }

  void reach(StateId entry, Arrival arrival) {
    if (improves(reached, entry.index(), arrival))
      pending.emplace_back(entry, arrival);
  }

  void visit(StateId entry, Arrival arrival) {
    auto [state, accepted] = arrival;
    if (!std::exchange(node(state).isExpanded, true))
      expand(state);
    node(state).entries.emplace_back(entry, accepted);
    node(entry).members.push_back(arrival);
    for (auto [target, accepts] : node(state).level)
      reach(entry, {target, accepted || accepts});
    for (uint32_t callee : node(entry).callees)
      leave(callee, arrival);
  }

  void expand(StateId state) {
    for (LetterId letter : alphabet.free)
      for (Successor next : read(state, letter)) {
        if (alphabet.letters[letter].kind == LetterKind::Call)
          call(state, next.target, {next.pushed, alphabet.shapeOf[letter]});
        else
          addLevel(state, {next.target, automaton.isAccepting(next.target)});
      }
  }

  void call(StateId caller, StateId entry, Opening opening) {
    graph.addEdge(caller, entry, automaton.isAccepting(entry));
    auto [found, isNew] = calleeOf.try_emplace({entry, opening}, callees.size());
    uint32_t callee = found->second;
    if (isNew) {
      callees.push_back({opening});
      node(entry).callees.push_back(callee);
      reach(entry, {entry, false});
      for (Arrival member : node(entry).members)
        leave(callee, member);
    }
    std::vector<StateId> &callers = callees[callee].callers;
    if (!callers.empty() && callers.back() == caller)
      return;
    callers.push_back(caller);
    for (Arrival exit : callees[callee].exits)
      addLevel(caller, exit);
  }

  void leave(uint32_t index, Arrival member) {
    Callee &callee = callees[index];
    auto [state, accepted] = member;
    bool isNewStep = returned.insert({state, callee.opening}).second;
    for (LetterId letter : alphabet.returnsOf[callee.opening.second])
      for (Successor next : read(state, letter, callee.opening.first)) {
        if (isNewStep)
          result.returnSteps[callee.opening].emplace_back(state, next.target);
        Arrival exit{next.target, accepted || automaton.isAccepting(state) ||
                                      automaton.isAccepting(next.target)};
        if (!improves(exited, index, exit))
          continue;
        callee.exits.push_back(exit);
        for (StateId caller : callee.callers)
          addLevel(caller, exit);
      }
  }

  /// An edge accepts if it passes an accepting state anywhere, its source included.
  void addLevel(StateId source, Arrival arrival) {
    arrival.second |= automaton.isAccepting(source);
    if (!improves(levelled, source.index(), arrival))
      return;
    auto [target, accepts] = arrival;
    graph.addEdge(source, target, accepts);
    result.levelSources.resize(graph.successors.size());
    result.levelSources[target].push_back(source);
    node(source).level.push_back(arrival);
    for (auto [entry, accepted] : node(source).entries)
      reach(entry, {target, accepted || accepts});
  }

  /// The states that accept some `end` letter repeated forever.
  llvm::BitVector findEndings(const StateSet &states) {
    llvm::BitVector ending;
    for (LetterId end : alphabet.ends)
      ending |= result.acceptAtEnd[end] = acceptingRepeats(end, states);
    return ending;
  }

  llvm::BitVector acceptingRepeats(LetterId letter, StateSet states) {
    Graph repeats;
    for (size_t next = 0; next < states.size() && !budget.exhausted(); ++next) {
      StateId state = states[Id<StateId>(next)];
      for (Successor successor : read(state, letter)) {
        repeats.addEdge(state, successor.target, automaton.isAccepting(successor.target));
        states.intern(successor.target);
      }
    }
    return repeats.reachingAcceptance({});
  }

  llvm::SmallVector<Successor> read(StateId state, LetterId letter, SymbolId top = {}) {
    llvm::SmallVector<Successor> successors;
    if (budget.spend())
      automaton.read(state, letter, top, successors);
    return successors;
  }

  Prospects &result;
  BuchiVpa &automaton;
  const WordAlphabet &alphabet;
  Budget &budget;
  /// Level edges and calls that never return.
  Graph graph;
  std::deque<Node> nodes;
  std::deque<Callee> callees;
  std::deque<std::pair<StateId, Arrival>> pending;
  llvm::DenseMap<std::pair<StateId, Opening>, uint32_t> calleeOf;
  llvm::DenseSet<std::pair<StateId, Opening>> returned;
  Seen reached, exited, levelled;
};

Prospects::Prospects(BuchiVpa &automaton, const WordAlphabet &alphabet, Budget &budget) {
  Exploration exploration(*this, automaton, alphabet, budget);
  if (!exploration.runWithoutSummaries())
    exploration.run();
}

llvm::BitVector Prospects::inFrame(SymbolId symbol, ShapeId shape, const llvm::BitVector &outer,
                                   Budget &budget) const {
  llvm::BitVector live = acceptInFrame;
  std::vector<StateId> pending;
  auto add = [&](StateId state) {
    if (budget.spend() && state.index() < live.size() && !live[state.index()]) {
      live.set(state.index());
      pending.push_back(state);
    }
  };
  if (auto steps = returnSteps.find({symbol, shape}); steps != returnSteps.end())
    for (auto [source, target] : steps->second)
      if (has(outer, target))
        add(source);
  for (size_t next = 0; next < pending.size(); ++next)
    llvm::for_each(levelSources[pending[next]], add);
  return live;
}

bool Prospects::acceptsEnd(StateId state, LetterId end) const {
  return has(acceptAtEnd.find(end)->second, state);
}

} // namespace caretaker
