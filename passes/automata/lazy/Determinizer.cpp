// Löding, Madhusudan, Serre 2004, Theorem 1. A Safra tree follows the stair, taking every open call
// to stay open. When one returns, the tree from before the call takes the whole call as one step.

#include "automata/lazy/ParityVpa.h"
#include "automata/lazy/SafraTree.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {
namespace {

using TreeId = Id<struct TreeTag>;
using SummaryId = Id<struct SummaryTag>;
using CallId = Id<struct CallTag>;

/// Stretches in ascending order. Of two with the same ends only the accepting one is kept.
using Relation = std::vector<Stretch>;

void normalize(Relation &relation) {
  llvm::sort(relation);
  size_t kept = 0;
  for (const Stretch &stretch : relation) {
    bool repeats =
        kept > 0 && relation[kept - 1].from == stretch.from && relation[kept - 1].to == stretch.to;
    kept -= repeats;
    relation[kept++] = stretch;
  }
  relation.resize(kept);
}

llvm::ArrayRef<Stretch> leaving(llvm::ArrayRef<Stretch> relation, uint32_t from) {
  const Stretch *first =
      llvm::partition_point(relation, [&](const Stretch &stretch) { return stretch.from < from; });
  return llvm::ArrayRef(first, relation.end()).take_while([&](const Stretch &stretch) {
    return stretch.from == from;
  });
}

class Determinizer final : public ParityVpa {
public:
  Determinizer(LazyVpa inner, bool isFinite, Budget &budget)
      : inner(std::move(inner)), isFinite(isFinite), budget(budget),
        hasReturns(llvm::any_of(
            alphabet(), [](const Letter &letter) { return letter.kind == LetterKind::Return; })) {}

  const Alphabet &alphabet() const override { return inner->alphabet(); }

  llvm::SmallVector<StateId> initialStates() override {
    llvm::SmallVector<StateId> initial = inner->initialStates();
    llvm::sort(initial);
    initial.erase(llvm::unique(initial), initial.end());
    if (initial.empty())
      return {};
    return {stateOf(SafraTree::of({initial.begin(), initial.end()}), {}, 1)};
  }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    auto [tree, summary, shown] = states[state];
    LetterKind kind = alphabet()[letter].kind;
    if (kind != LetterKind::Return)
      top = {};
    auto [known, isNew] = successors.try_emplace({tree, summary, letter, top});
    if (isNew && budget.spend())
      known->second = kind == LetterKind::Call ? call(tree, summary, letter)
                      : top                    ? finishCall(tree, summary, letter, top)
                                               : stay(tree, summary, letter);
    if (known->second.target)
      out.push_back(known->second);
  }

  Priority priority(StateId state) override { return std::get<Priority>(states[state]); }

private:
  /// From a position of the caller's tree to one of the callee's first tree, with its symbol.
  using Pushes = std::vector<std::pair<Stretch, SymbolId>>;

  bool counts(StateId state) { return !isFinite && inner->priority(state) % 2 == 0; }

  /// Comparing and storing cost about a step for every few entries.
  void charge(size_t entries) { budget.spend(1 + entries / 4); }

  /// `summary` leads from the positions of the frame's first tree to those of `tree`. It is empty
  /// where no call is open.
  StateId stateOf(SafraTree tree, Relation summary, Priority priority) {
    if (isFinite)
      priority =
          llvm::all_of(tree.states, [&](StateId state) { return inner->priority(state) % 2 != 0; });
    return states.intern(
        {trees.intern(std::move(tree)), summaries.intern(std::move(summary)), priority});
  }

  /// Takes one step of the stair within a frame.
  Successor advance(TreeId tree, SummaryId summary, Relation step) {
    charge(step.size() + trees[tree].parents.size());
    if (step.empty())
      return {};
    normalize(step);
    auto [next, priority] = trees[tree].advance(step);
    Relation longer;
    for (const Stretch &first : summaries[summary]) {
      llvm::ArrayRef<Stretch> seconds = leaving(step, first.to);
      charge(seconds.size());
      if (budget.exhausted())
        return {};
      for (const Stretch &second : seconds)
        longer.push_back({first.from, next.positionOf(StateId(second.to)),
                          first.isAccepting || second.isAccepting});
    }
    normalize(longer);
    return {stateOf(std::move(next), std::move(longer), priority), {}};
  }

  /// The moves of a tree's states on a letter that pops nothing.
  Pushes movesOf(TreeId tree, LetterId letter) {
    Pushes moves;
    llvm::SmallVector<Successor> next;
    for (auto [position, state] : llvm::enumerate(trees[tree].states)) {
      next.clear();
      inner->read(state, letter, {}, next);
      for (Successor move : next)
        moves.push_back(
            {{static_cast<uint32_t>(position), move.target.index(), counts(move.target)},
             move.pushed});
    }
    return moves;
  }

  static Relation withoutSymbols(const Pushes &moves) {
    auto stretches = llvm::make_first_range(moves);
    return {stretches.begin(), stretches.end()};
  }

  Successor stay(TreeId tree, SummaryId summary, LetterId letter) {
    return advance(tree, summary, withoutSymbols(movesOf(tree, letter)));
  }

  Successor call(TreeId tree, SummaryId summary, LetterId letter) {
    Pushes pushes = movesOf(tree, letter);
    charge(pushes.size() + trees[tree].parents.size());
    if (pushes.empty())
      return {};
    auto [next, priority] = trees[tree].advance(withoutSymbols(pushes));
    if (!hasReturns)
      return {stateOf(std::move(next), {}, priority), SymbolId(0)};

    for (auto &[stretch, symbol] : pushes)
      stretch.to = next.positionOf(StateId(stretch.to));
    llvm::sort(pushes);
    pushes.erase(llvm::unique(pushes), pushes.end());
    Relation identity;
    for (uint32_t position = 0; position < next.states.size(); ++position)
      identity.push_back({position, position, counts(next.states[position])});
    return {stateOf(std::move(next), std::move(identity), priority),
            symbols.intern({tree, summary, calls.intern(std::move(pushes))})};
  }

  Successor finishCall(TreeId tree, SummaryId summary, LetterId letter, SymbolId top) {
    auto [callerTree, callerSummary, call] = symbols[top];
    Relation whole;
    llvm::SmallVector<Successor> next;
    for (const auto &[push, symbol] : calls[call])
      for (const Stretch &inside : leaving(summaries[summary], push.to)) {
        next.clear();
        inner->read(trees[tree].states[inside.to], letter, symbol, next);
        charge(next.size());
        if (budget.exhausted())
          return {};
        for (Successor pop : next)
          whole.push_back(
              {push.from, pop.target.index(), inside.isAccepting || counts(pop.target)});
      }
    return advance(callerTree, callerSummary, std::move(whole));
  }

  LazyVpa inner;
  /// Then no stretch is accepting, and each tree is just a set.
  bool isFinite;
  Budget &budget;
  bool hasReturns;
  Interner<TreeId, SafraTree> trees;
  Interner<SummaryId, Relation> summaries;
  Interner<CallId, Pushes> calls;
  Interner<StateId, std::tuple<TreeId, SummaryId, Priority>> states;
  Interner<SymbolId, std::tuple<TreeId, SummaryId, CallId>> symbols;
  llvm::DenseMap<std::tuple<TreeId, SummaryId, LetterId, SymbolId>, Successor> successors;
};

} // namespace

LazyVpa determinizeBuchi(LazyVpa automaton, Budget &budget) {
  return std::make_unique<Determinizer>(std::move(automaton), /*isFinite=*/false, budget);
}

LazyVpa determinizeFinite(LazyVpa automaton, Budget &budget) {
  return std::make_unique<Determinizer>(std::move(automaton), /*isFinite=*/true, budget);
}

} // namespace caretaker
