#include "spec/word/SubsetMonitor.h"

#include "spec/word/Prospects.h"

#include <map>

namespace caretaker {
namespace {

/// A set of states that can accept over some stack.
using LiveId = Id<struct LiveTag>;

/// Runs of the automaton that have the same stacks.
struct Group {
  LiveId live;
  /// Ascending, and all live.
  std::vector<StateId> states;

  friend bool operator==(const Group &, const Group &) = default;
  friend llvm::hash_code hash_value(const Group &group) {
    return hashOf(group.live, ValueHash()(group.states));
  }
};

/// A group keeps its position for as long as its frame is open, even when it has no runs left.
using Groups = std::vector<Group>;

/// Where a callee's group comes from: what its runs pushed, on the stacks of which outer groups.
using Origin = std::pair<SymbolId, std::vector<uint32_t>>;

struct Suspended {
  std::vector<LiveId> outerGroups;
  /// One for each of the callee's groups.
  std::vector<Origin> origins;

  friend bool operator==(const Suspended &, const Suspended &) = default;
  friend llvm::hash_code hash_value(const Suspended &frame) {
    llvm::hash_code hash = ValueHash()(frame.outerGroups);
    for (const auto &[symbol, groups] : frame.origins)
      hash = hashOf(hash, symbol, ValueHash()(groups));
    return hash;
  }
};

struct BitsHash {
  size_t operator()(const llvm::BitVector &bits) const {
    return llvm::DenseMapInfo<llvm::BitVector>::getHashValue(bits);
  }
};

class SubsetMonitor final : public Monitor {
public:
  SubsetMonitor(std::unique_ptr<BuchiVpa> automaton, OrderedVpa *order, const WordAlphabet &letters,
                Budget &budget)
      : automaton(std::move(automaton)), order(order), letters(letters), budget(budget),
        prospects(*this->automaton, letters, budget) {
    states.intern({});
    llvm::SmallVector<StateId> initial = this->automaton->initialStates();
    start = settle({{liveSets.intern(prospects.staying()), {initial.begin(), initial.end()}}});
  }

  const Alphabet &alphabet() const override { return letters.letters; }
  StateId initial() override { return start; }
  bool isViolated(StateId state) override { return state == violated; }

  Successor read(StateId state, LetterId letter, SymbolId top) override {
    LetterKind kind = alphabet()[letter].kind;
    if (kind != LetterKind::Return)
      top = SymbolId();
    auto [entry, isNew] = moves.try_emplace({state, letter, top});
    if (isNew && kind == LetterKind::Call)
      entry->second = call(states[state], letter);
    else if (isNew && top)
      entry->second = {leave(states[state], letter, symbols[top])};
    else if (isNew)
      entry->second = {llvm::is_contained(letters.ends, letter) ? end(state, letter)
                                                                : step(states[state], letter)};
    return entry->second;
  }

private:
  static constexpr StateId violated{0};

  llvm::SmallVector<Successor> successors(const Group &group, LetterId letter, SymbolId top = {}) {
    llvm::SmallVector<Successor> all;
    for (StateId state : group.states)
      if (budget.spend())
        automaton->read(state, letter, top, all);
    return all;
  }

  /// The first `end` decides, since only the same letter can follow.
  StateId end(StateId state, LetterId letter) {
    for (const Group &group : states[state])
      for (StateId run : group.states)
        if (prospects.acceptsEnd(run, letter))
          return state;
    return violated;
  }

  StateId step(const Groups &groups, LetterId letter) {
    Groups next;
    for (const Group &group : groups) {
      next.push_back({group.live});
      for (Successor successor : successors(group, letter))
        next.back().states.push_back(successor.target);
    }
    return settle(std::move(next));
  }

  Successor call(const Groups &groups, LetterId letter) {
    ShapeId shape = letters.shapeOf[letter];
    Suspended frame;
    std::map<Successor, std::vector<uint32_t>> sources;
    for (uint32_t index = 0; index < groups.size(); ++index) {
      frame.outerGroups.push_back(groups[index].live);
      for (Successor successor : successors(groups[index], letter)) {
        LiveId live = liveInFrame(successor.pushed, shape, groups[index].live);
        if (!Prospects::has(liveSets[live], successor.target))
          continue;
        if (auto &known = sources[successor]; known.empty() || known.back() != index)
          known.push_back(index);
      }
    }
    std::map<Origin, std::vector<StateId>> runs;
    for (auto &[successor, outer] : sources)
      runs[{successor.pushed, std::move(outer)}].push_back(successor.target);

    Groups inner;
    for (auto &[origin, targets] : runs) {
      llvm::BitVector live;
      for (uint32_t outer : origin.second)
        live |= liveSets[liveInFrame(origin.first, shape, groups[outer].live)];
      inner.push_back({liveSets.intern(std::move(live)), std::move(targets)});
      frame.origins.push_back(origin);
    }
    return {settle(std::move(inner)), symbols.intern(std::move(frame))};
  }

  StateId leave(const Groups &groups, LetterId letter, const Suspended &frame) {
    Groups outer;
    for (LiveId live : frame.outerGroups)
      outer.push_back({live});
    for (auto [group, origin] : llvm::zip(groups, frame.origins))
      for (Successor successor : successors(group, letter, origin.first))
        for (uint32_t index : origin.second)
          outer[index].states.push_back(successor.target);
    return settle(std::move(outer));
  }

  LiveId liveInFrame(SymbolId symbol, ShapeId shape, LiveId outer) {
    LiveId &live = liveOfOpening[{symbol, shape, outer}];
    if (!live)
      live = liveSets.intern(prospects.inFrame(symbol, shape, liveSets[outer], budget));
    return live;
  }

  /// Drops the runs that are dead or covered.
  StateId settle(Groups groups) {
    for (Group &group : groups) {
      std::vector<StateId> runs = std::exchange(group.states, {});
      llvm::sort(runs);
      runs.erase(std::unique(runs.begin(), runs.end()), runs.end());
      for (StateId run : runs)
        if (Prospects::has(liveSets[group.live], run) && budget.spend())
          keep(group.states, run);
    }
    if (llvm::all_of(groups, [](const Group &group) { return group.states.empty(); }))
      return violated;
    return states.intern(std::move(groups));
  }

  void keep(std::vector<StateId> &runs, StateId run) {
    if (order) {
      budget.spend(runs.size() / 2);
      if (llvm::any_of(runs, [&](StateId other) { return order->covers(other, run); }))
        return;
      llvm::erase_if(runs, [&](StateId other) { return order->covers(run, other); });
    }
    runs.push_back(run);
  }

  std::unique_ptr<BuchiVpa> automaton;
  OrderedVpa *order;
  const WordAlphabet &letters;
  Budget &budget;
  Prospects prospects;
  Interner<LiveId, llvm::BitVector, BitsHash> liveSets;
  llvm::DenseMap<std::tuple<SymbolId, ShapeId, LiveId>, LiveId> liveOfOpening;
  Interner<StateId, Groups> states;
  Interner<SymbolId, Suspended> symbols;
  llvm::DenseMap<std::tuple<StateId, LetterId, SymbolId>, Successor> moves;
  StateId start;
};

} // namespace

std::unique_ptr<Monitor> makeSubsetMonitor(std::unique_ptr<BuchiVpa> automaton, OrderedVpa *order,
                                           const WordAlphabet &alphabet, Budget &budget) {
  return std::make_unique<SubsetMonitor>(std::move(automaton), order, alphabet, budget);
}

} // namespace caretaker
