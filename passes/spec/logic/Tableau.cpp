#include "spec/logic/Tableau.h"

#include "spec/logic/Expansion.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>

#include <map>

namespace caretaker {
namespace {

using NodeKind = FormulaNode::Kind;

/// What belongs to one frame. A call keeps its caller's on the stack.
struct Frame {
  /// The `Xc` formulas known to hold.
  FormulaSet callerFacts;
  /// The `Y` formulas, and the backward formulas under them, that outer frames will ask about.
  FormulaSet watched;
  /// This frame or an outer one owes something at its return.
  bool mustReturn = false;

  friend bool operator==(const Frame &, const Frame &) = default;
  friend llvm::hash_code hash_value(const Frame &frame) {
    return hashOf(ValueHash()(frame.callerFacts), ValueHash()(frame.watched), frame.mustReturn);
  }
};

struct State {
  /// What must hold at the next position.
  FormulaSet due;
  /// `Xa` formulas of the last position, which was no call.
  FormulaSet stepping;
  /// The `Y` formulas known to hold at the next position.
  FormulaSet pastFacts;
  Frame frame;
  /// How many of the acceptance conditions have been met, in turn, since the last accepting state.
  uint32_t progress = 0;

  friend bool operator==(const State &, const State &) = default;
  friend llvm::hash_code hash_value(const State &state) {
    ValueHash hash;
    return hashOf(hash(state.due), hash(state.stepping), hash(state.pastFacts), state.frame,
                  state.progress);
  }
};

struct Symbol {
  /// What must hold at the matching return, if there is one.
  FormulaSet due;
  Frame frame;

  friend bool operator==(const Symbol &, const Symbol &) = default;
  friend llvm::hash_code hash_value(const Symbol &symbol) {
    return hashOf(ValueHash()(symbol.due), symbol.frame);
  }
};

void normalize(FormulaSet &set) {
  llvm::sort(set);
  set.erase(std::unique(set.begin(), set.end()), set.end());
}

FormulaSet intersectionOf(FormulaSet set, const FormulaSet &other) {
  llvm::erase_if(set, [&](FormulaId formula) { return !llvm::binary_search(other, formula); });
  return set;
}

/// A backward formula is true only as a recorded fact, and a fact is recorded only by taking on its
/// operand as an obligation. Formulas are in negation normal form, so a missing fact can only lose.
///
/// The acceptance conditions are one for each forward `Until`, met where it is not put off, and a
/// last one, met outside frames that must return. An abstract `Until` counts only there too.
class Tableau final : public OrderedVpa {
public:
  Tableau(std::shared_ptr<const Formulas> formulas, FormulaId formula,
          std::shared_ptr<const AtomAlphabet> alphabet, Budget &budget)
      : formulas(std::move(formulas)), letters(std::move(alphabet)), budget(budget) {
    surveyUnder(formula);
    State start{{formula}};
    for (FormulaId fact : backwardUnder[formula.index()])
      if (isNegated(fact))
        (pathOf(fact) == Path::Past ? start.pastFacts : start.frame.callerFacts).push_back(fact);
    start.progress = conditionCount();
    states.intern(std::move(start));
  }

  const Alphabet &alphabet() const override { return letters->letters; }
  llvm::SmallVector<StateId> initialStates() override { return {StateId(0)}; }
  bool isAccepting(StateId state) override { return states[state].progress == conditionCount(); }

  void read(StateId state, LetterId letter, SymbolId top,
            llvm::SmallVectorImpl<Successor> &out) override {
    if (alphabet()[letter].kind != LetterKind::Return)
      top = SymbolId();
    auto [entry, isNew] = moves.try_emplace({state, letter, top});
    if (isNew)
      entry->second = successors(states[state], letter, top);
    out.append(entry->second);
  }

  bool covers(StateId wider, StateId narrower) override {
    const State &wide = states[wider], &narrow = states[narrower];
    return isSubset(wide.due, narrow.due) && isSubset(wide.stepping, narrow.stepping) &&
           wide.frame.mustReturn <= narrow.frame.mustReturn &&
           wide.frame.watched == narrow.frame.watched && knowsAsMuch(wide, narrow);
  }

private:
  Path pathOf(FormulaId formula) const { return formulas->node(formula).path; }
  uint32_t conditionCount() const { return awaited.size() + 1; }

  /// Lists the forward `Until`s, and for each subformula the backward formulas that it may ask for.
  void surveyUnder(FormulaId root) {
    llvm::BitVector occurs(formulas->size());
    occurs.set(root.index());
    for (uint32_t index = root.index() + 1; index-- > 0;)
      for (size_t at = 0; occurs[index] && at < formulas->node(FormulaId(index)).operands.size();
           ++at)
        occurs.set(formulas->operand(FormulaId(index), at).index());

    backwardUnder.resize(formulas->size());
    for (unsigned index : occurs.set_bits()) {
      FormulaId formula(index);
      const FormulaNode &node = formulas->node(formula);
      FormulaSet &under = backwardUnder[index];
      for (size_t at = 0; at < node.operands.size(); ++at)
        under.append(backwardUnder[formulas->operand(formula, at).index()]);
      if (leadsBack(node.path))
        under.push_back(node.kind == NodeKind::Until ? formulas->repetition(formula) : formula);
      else if (node.kind == NodeKind::Until && !isNegated(formula))
        awaited.push_back(formula);
      if (!budget.spend(under.size()))
        under.clear();
      normalize(under);
      if (node.kind == NodeKind::Until)
        backwardUnder[formulas->repetition(formula).index()] = under;
    }
  }

  FormulaSet backwardUnderAll(llvm::ArrayRef<FormulaId> set, FormulaSet found = {}) const {
    for (FormulaId formula : set)
      found = unionOf(found, backwardUnder[formula.index()]);
    return found;
  }

  /// The backward formulas that the rest of the state's frame may ask for.
  FormulaSet askedBy(const State &state) const {
    return backwardUnderAll(state.due, backwardUnderAll(state.stepping, state.frame.watched));
  }

  bool knowsAsMuch(const State &wide, const State &narrow) const {
    auto knows = [](const State &state, FormulaId fact) {
      return llvm::binary_search(state.pastFacts, fact) ||
             llvm::binary_search(state.frame.callerFacts, fact);
    };
    return llvm::all_of(askedBy(wide),
                        [&](FormulaId fact) { return knows(wide, fact) || !knows(narrow, fact); });
  }

  llvm::SmallVector<Successor, 2> successors(const State &from, LetterId letter, SymbolId top) {
    LetterKind kind = alphabet()[letter].kind;
    FormulaSet due = from.due;
    for (FormulaId step : from.stepping) {
      if (kind != LetterKind::Return)
        due.push_back(formulas->operand(step, 0));
      else if (!isNegated(step))
        return {};
    }
    const Frame &frame = top ? symbols[top].frame : from.frame;
    if (top)
      due.append(symbols[top].due);

    FormulaSet facts = unionOf(from.pastFacts, frame.callerFacts);
    Expansion &expansion =
        expansions
            .try_emplace({letter, facts}, *formulas, kind, letters->atoms[letter], facts, budget)
            .first->second;
    Deferrals duties(1), ways;
    for (FormulaId formula : due)
      duties = expansion.both(duties, expansion.of(formula));
    for (const Deferral &duty : duties)
      for (Deferral &way : withFacts(expansion, duty, frame, kind))
        expansion.addWay(ways, std::move(way));

    llvm::SmallVector<Successor, 2> result;
    for (const Deferral &way : ways)
      if (Successor next = follow(way, frame, from.progress, kind);
          !llvm::is_contained(result, next))
        result.push_back(next);
    return result;
  }

  /// Extends a way by each choice of the facts to establish for later.
  Deferrals withFacts(Expansion &expansion, const Deferral &duty, const Frame &frame,
                      LetterKind kind) {
    Deferrals ways{duty};
    for (FormulaId fact : backwardUnderAll(duty.debts, frame.watched)) {
      if (pathOf(fact) == Path::Caller && kind != LetterKind::Call)
        continue;
      Deferrals choices =
          expansion.both(expansion.of(formulas->operand(fact, 0)), {Deferral{{}, {fact}}});
      expansion.addWay(choices, {});
      ways = expansion.both(ways, choices);
    }
    return ways;
  }

  Successor follow(const Deferral &way, const Frame &frame, uint32_t progress, LetterKind kind) {
    State next;
    next.frame = frame;
    next.progress = advance(progress, way.debts, frame.mustReturn);
    Symbol pushed{{}, frame};
    for (FormulaId debt : way.debts) {
      if (formulas->node(debt).kind == NodeKind::Until)
        continue;
      if (pathOf(debt) == Path::Global) {
        next.due.push_back(formulas->operand(debt, 0));
      } else if (kind == LetterKind::Call) {
        pushed.due.push_back(formulas->operand(debt, 0));
        next.frame.mustReturn |= !isNegated(debt);
      } else {
        next.stepping.push_back(debt);
      }
    }
    simplify(next.due);

    SymbolId symbol;
    if (kind == LetterKind::Call) {
      simplify(pushed.due);
      for (FormulaId fact : backwardUnderAll(pushed.due))
        if (pathOf(fact) == Path::Past)
          next.frame.watched = backwardUnderAll(fact, std::move(next.frame.watched));
      pushed.frame.callerFacts =
          intersectionOf(frame.callerFacts, backwardUnderAll(pushed.due, askedBy(next)));
      symbol = symbols.intern(std::move(pushed));
      next.frame.callerFacts.clear();
    }
    FormulaSet asked = askedBy(next);
    next.frame.callerFacts = intersectionOf(std::move(next.frame.callerFacts), asked);
    for (FormulaId fact : intersectionOf(way.facts, asked))
      (pathOf(fact) == Path::Past ? next.pastFacts : next.frame.callerFacts).push_back(fact);
    budget.spend();
    return {states.intern(std::move(next)), symbol};
  }

  /// Drops the obligations that a `G` among the others repeats at every position anyway.
  void simplify(FormulaSet &due) const {
    FormulaSet implied{Formulas::constant(true)};
    for (FormulaId formula : due)
      if (isNegated(formula) && formulas->node(formula).kind == NodeKind::Until)
        implied.push_back(formulas->operand(formula, 1));
    normalize(implied);
    llvm::erase_if(due, [&](FormulaId formula) { return llvm::binary_search(implied, formula); });
    normalize(due);
  }

  uint32_t advance(uint32_t progress, const FormulaSet &debts, bool mustReturn) const {
    if (progress == conditionCount())
      progress = 0;
    for (; progress < awaited.size(); ++progress)
      if (llvm::binary_search(debts, awaited[progress]) ||
          (mustReturn && pathOf(awaited[progress]) == Path::Abstract))
        return progress;
    return mustReturn ? progress : progress + 1;
  }

  std::shared_ptr<const Formulas> formulas;
  std::shared_ptr<const AtomAlphabet> letters;
  Budget &budget;
  std::vector<FormulaId> awaited;
  std::vector<FormulaSet> backwardUnder;
  std::map<std::pair<LetterId, FormulaSet>, Expansion> expansions;
  Interner<StateId, State> states;
  Interner<SymbolId, Symbol> symbols;
  llvm::DenseMap<std::tuple<StateId, LetterId, SymbolId>, llvm::SmallVector<Successor, 2>> moves;
};

} // namespace

std::unique_ptr<OrderedVpa> makeTableau(std::shared_ptr<const Formulas> formulas, FormulaId formula,
                                        std::shared_ptr<const AtomAlphabet> alphabet,
                                        Budget &budget) {
  return std::make_unique<Tableau>(std::move(formulas), formula, std::move(alphabet), budget);
}

} // namespace caretaker
