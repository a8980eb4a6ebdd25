#include "games/file/GameRules.h"
#include "support/TupleIds.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {
namespace {

bool onlyPops(const Transition &rule) { return rule.pops && rule.pushed.empty(); }

/// Whether a rule puts a symbol in the place of the one that it pops.
bool replaces(const Transition &rule) { return rule.pops && *rule.top && !rule.pushed.empty(); }

/// An arena lets only pops see the stack. So a state holds the top symbol if some other move tests
/// for it, or `other`. Symbols that only pops look at, like return addresses, stay out of states.
class RuleArena final : public Arena {
public:
  explicit RuleArena(const GameRules &rules)
      : rules(rules), graph(rules.graph), other(graph.symbols.size()) {
    for (const Transition &rule : graph.transitions) {
      if (rule.top && !onlyPops(rule))
        held.insert(*rule.top);
      if (replaces(rule))
        held.insert(rule.pushed.front());
    }
    for (auto [index, rule] : llvm::enumerate(graph.transitions)) {
      (onlyPops(rule) ? popRules : otherRules)[{rule.source, rule.top.value_or(other)}].push_back(
          index);
      if (onlyPops(rule))
        popping.insert({rule.source, hold(*rule.top)});
    }
  }

  StateId initial() override { return enter(graph.initial.front(), SymbolId()); }
  Player owner(StateId id) override { return rules.owners[std::get<0>(states[id])]; }
  /// Amid a move the state is still its source, which is on the stair whenever this position is.
  Priority priority(StateId id) override { return graph.states[std::get<0>(states[id])].priority; }

  void moves(StateId id, llvm::SmallVectorImpl<Move> &out) override {
    auto [state, top, unfinished, done] = states[id];
    if (done > 0) {
      out.push_back(push(unfinished, done, top, LabelId()));
      return;
    }
    llvm::SmallVector<uint32_t> found(find(otherRules, state, other));
    if (top != other) {
      llvm::append_range(found, find(otherRules, state, top));
      llvm::sort(found);
    }
    for (uint32_t index : found) {
      const Transition &rule = graph.transitions[index];
      SymbolId kept = replaces(rule) ? rule.pushed.front() : top;
      if (rule.pushed.size() > replaces(rule))
        out.push_back(push(index, replaces(rule), kept, LabelId(index)));
      else
        out.push_back({MoveKind::Internal, enter(rule.target, kept), SymbolId(), LabelId(index)});
    }
  }

  bool mayPop(StateId id) override {
    auto [state, top, unfinished, done] = states[id];
    return done == 0 && popping.contains({state, top});
  }

  void pops(StateId id, SymbolId popped, llvm::SmallVectorImpl<Move> &out) override {
    auto [state, top, unfinished, done] = states[id];
    auto [symbol, below] = popped ? symbols[popped] : std::tuple<SymbolId, SymbolId>();
    if (done > 0)
      return;
    for (uint32_t index : find(popRules, state, top == other ? symbol : top))
      out.push_back(
          {MoveKind::Pop, enter(graph.transitions[index].target, below), popped, LabelId(index)});
  }

private:
  using RuleIndex = llvm::DenseMap<std::pair<StateId, SymbolId>, llvm::SmallVector<uint32_t, 2>>;

  static llvm::ArrayRef<uint32_t> find(const RuleIndex &index, StateId state, SymbolId top) {
    auto found = index.find({state, top});
    return found == index.end() ? llvm::ArrayRef<uint32_t>() : found->second;
  }

  SymbolId hold(SymbolId top) const { return held.contains(top) ? top : other; }
  StateId enter(StateId state, SymbolId top) { return states.intern(state, hold(top), 0, 0); }

  /// Pushes the symbol at `position` of a rule.
  Move push(uint32_t index, uint32_t position, SymbolId below, LabelId label) {
    const Transition &rule = graph.transitions[index];
    SymbolId symbol = rule.pushed[position];
    StateId target = position + 1 == rule.pushed.size()
                         ? enter(rule.target, symbol)
                         : states.intern(rule.source, hold(symbol), index, position + 1);
    return {MoveKind::Push, target, symbols.intern(held.contains(symbol) ? other : symbol, below),
            label};
  }

  const GameRules &rules;
  const Automaton &graph;
  const SymbolId other;
  llvm::DenseSet<SymbolId> held;
  /// By source and test, where `other` stands for no test.
  RuleIndex popRules;
  RuleIndex otherRules;
  llvm::DenseSet<std::pair<StateId, SymbolId>> popping;
  /// A state and the top that it holds; for a move under way, its rule and how much it has pushed.
  TupleIds<StateId, StateId, SymbolId, uint32_t, uint32_t> states;
  /// A symbol unless states hold it, and the top that the state held before.
  TupleIds<SymbolId, SymbolId, SymbolId> symbols;
};

} // namespace

std::unique_ptr<Arena> arenaOf(const GameRules &rules) {
  return std::make_unique<RuleArena>(rules);
}

} // namespace caretaker
