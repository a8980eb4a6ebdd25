#include "spec/RuleWord.h"

#include "automata/Adapters.h"
#include "spec/Property.h"
#include "spec/nested/StackLimit.h"
#include "spec/word/Merging.h"
#include "spec/word/RuleAutomaton.h"
#include "spec/word/Safety.h"
#include "spec/word/SubsetMonitor.h"

#include <llvm/ADT/bit.h>

#include <map>
#include <mutex>

#include <llvm/ADT/SetVector.h>

namespace caretaker {
namespace {

/// For each of the steps that only make a check faster: listing the monitor, merging its states,
/// and finding that a rule is one of safety. The packs' rules need under a hundredth of it.
constexpr uint64_t analysisSteps = 1'000'000;

/// What is worked out once, on first use.
struct Analysis {
  /// Absent if it is too large.
  std::optional<MonitorTable> monitor;
  bool isSafety = false;
  IdVector<ClassId, bool> ignoresUnmatched;
};

class Word final : public RuleWord {
public:
  Word(const Rule &rule, RuleLetters letters, std::optional<Automaton> automaton)
      : declared(rule), property(*rule.property),
        letters(std::make_shared<RuleLetters>(std::move(letters))),
        automaton(std::move(automaton)) {}

  const Rule &rule() const override { return declared; }
  const Alphabet &alphabet() const override { return letters->alphabet.letters; }
  ClassId classOfFunction(size_t index) const override { return letters->classOfFunction[index]; }
  ClassId classOfMark(llvm::StringRef name) const override {
    return letters->classOfMark.lookup(name);
  }
  llvm::ArrayRef<const Pattern *> tests(ClassId subject, PositionKind kind) const override {
    return letters->choice(subject, kind).tests;
  }
  llvm::ArrayRef<uint32_t> depthBounds() const override { return letters->depthBounds; }
  LetterId endLetter(uint32_t depth, bool byExit) const override {
    return letters->alphabet.ends[2 * rangeOf(depth) + (byExit ? 1 : 0)];
  }

  LetterId letter(ClassId subject, PositionKind kind, TestMask matched,
                  uint32_t depth) const override {
    const LetterChoice &choice = letters->choice(subject, kind);
    if (choice.outcomes.empty())
      return {};
    uint32_t outcome = 0;
    for (; matched != 0; matched &= matched - 1)
      outcome = choice.outcomes[outcome].withTest[llvm::countr_zero(matched)];
    return choice.outcomes[outcome].letters[rangeOf(depth)];
  }

  bool hasNoBreach() const {
    std::set<LetterId> free;
    for (ClassId subject : letters->present)
      for (PositionKind kind : {PositionKind::Call, PositionKind::Denied, PositionKind::Mark})
        for (const LetterChoice::Outcome &outcome : letters->choice(subject, kind).outcomes)
          free.insert(outcome.letters.begin(), outcome.letters.end());
    Budget budget(analysisSteps);
    return acceptsNothing(*breakingWords(budget), letters->alphabet, {free.begin(), free.end()},
                          budget);
  }

  bool ignoresUnmatched(ClassId subject) const override {
    return analysis().ignoresUnmatched[subject];
  }
  llvm::BitVector safeStates(llvm::function_ref<bool(const Pattern *)> mayMatch) const override {
    const std::optional<MonitorTable> &table = analysis().monitor;
    if (!table)
      return {};
    llvm::DenseSet<LetterId> possible = possibleLetters(mayMatch);
    std::vector<std::vector<StateId>> sources(table->stateCount);
    for (const MonitorTable::Row &row : table->rows)
      if (possible.contains(row.letter))
        sources[row.next.target.index()].push_back(row.state);
    llvm::BitVector isSafe(table->stateCount, true);
    for (std::vector pending = {MonitorTable::violated}; !pending.empty();) {
      size_t state = pending.back().index();
      pending.pop_back();
      isSafe.reset(state);
      llvm::append_range(pending, std::exchange(sources[state], {}));
    }
    return isSafe;
  }

  bool hasSeparateEpisodes() const override {
    if (automaton || property.limit || !property.schedules.empty() ||
        !letters->depthBounds.empty() || !property.formulas.isBrokenBySuffix(property.formula) ||
        !analysis().monitor)
      return false;
    const MonitorTable &table = *analysis().monitor;
    llvm::DenseSet<LetterId> withoutObject = lettersWithoutObject();
    auto needsStack = [](const MonitorTable::Row &left, const MonitorTable::Row &right) {
      return left.state == right.state && left.letter == right.letter &&
             left.next.target != right.next.target;
    };
    return std::ranges::adjacent_find(table.rows, needsStack) == table.rows.end() &&
           llvm::none_of(table.rows, [&](const MonitorTable::Row &row) {
             return row.state == table.initial && row.next.target != table.initial &&
                    withoutObject.contains(row.letter);
           });
  }

  bool ignoresPast() const override {
    const std::optional<MonitorTable> &table = analysis().monitor;
    if (!table || !property.schedules.empty() || !letters->depthBounds.empty())
      return false;
    llvm::DenseSet<LetterId> withoutObject = lettersWithoutObject();
    for (LetterId end : letters->alphabet.ends)
      withoutObject.erase(end);
    llvm::BitVector isSafe = safeStates([](const Pattern *) { return true; });
    return llvm::all_of(table->rows, [&](const MonitorTable::Row &row) {
      return row.state != table->initial || row.next.target == table->initial ||
             isSafe[row.next.target.index()] || !withoutObject.contains(row.letter);
    });
  }

  bool allowsEarlyEnd() const override {
    const std::optional<MonitorTable> &table = analysis().monitor;
    return table && isSafety() && llvm::none_of(table->rows, [&](const MonitorTable::Row &row) {
             return row.next.target == MonitorTable::violated &&
                    llvm::is_contained(letters->alphabet.ends, row.letter);
           });
  }

  bool isSafety() const override {
    return isSafetyInForm() || (!declared.isStackBounded && analysis().isSafety);
  }

  std::optional<std::vector<const Pattern *>> forbiddenPatterns() const override {
    const Formulas &formulas = property.formulas;
    const FormulaNode &root = formulas.node(property.formula);
    std::vector<const Pattern *> patterns;
    if (automaton || !isNegated(property.formula) || root.kind != FormulaNode::Kind::Until ||
        root.path != Path::Global || root.operands[0] != Formulas::constant(true))
      return std::nullopt;
    llvm::DenseSet<FormulaId> seen;
    for (std::vector<FormulaId> pending{root.operands[1]}; !pending.empty();) {
      FormulaId part = pending.back();
      pending.pop_back();
      const FormulaNode &node = formulas.node(part);
      if (!seen.insert(part).second)
        continue;
      if (node.kind == FormulaNode::Kind::And && isNegated(part))
        llvm::append_range(pending, llvm::map_range(node.operands, negation));
      else if (node.kind == FormulaNode::Kind::Atom && !isNegated(part) &&
               property.atoms[node.atom].kind == Atom::Kind::Patterns)
        llvm::append_range(patterns, property.atoms[node.atom].patterns);
      else
        return std::nullopt;
    }
    return patterns;
  }

  std::unique_ptr<Monitor> monitor(Budget &budget) const override {
    const std::optional<MonitorTable> &table = analysis().monitor;
    return table ? asMonitor(*table, alphabet()) : lazyMonitor(budget);
  }

  std::unique_ptr<BuchiVpa> breakingWords(Budget &budget) const override {
    if (automaton)
      return llvm::cantFail(complementAsBuchiVpa(*automaton, budget));
    if (property.limit)
      return wordsWithBadLimit(property, letters->alphabet, Doubt::Accepts, budget);
    return tableau(property.breach, budget);
  }

  std::unique_ptr<BuchiVpa> surelyBreakingWords(Budget &budget) const override {
    return property.limit ? wordsWithBadLimit(property, letters->alphabet, Doubt::Rejects, budget)
                          : breakingWords(budget);
  }

  std::unique_ptr<BuchiVpa> keepingWords(Budget &budget) const override {
    if (automaton)
      return llvm::cantFail(asBuchiVpa(*automaton, budget));
    return tableau(property.formula, budget);
  }

private:
  size_t rangeOf(uint32_t depth) const {
    return llvm::lower_bound(letters->depthBounds, depth) - letters->depthBounds.begin();
  }

  llvm::DenseSet<LetterId>
  possibleLetters(llvm::function_ref<bool(const Pattern *)> mayMatch) const {
    llvm::DenseSet<LetterId> possible(letters->alphabet.ends.begin(), letters->alphabet.ends.end());
    for (const auto &choices : letters->classes)
      for (const LetterChoice &choice : choices) {
        llvm::SmallSetVector<uint32_t, 8> reached;
        if (!choice.outcomes.empty())
          reached.insert(0);
        for (size_t next = 0; next < reached.size(); ++next) {
          const LetterChoice::Outcome &outcome = choice.outcomes[reached[next]];
          possible.insert(outcome.letters.begin(), outcome.letters.end());
          for (auto [test, further] : llvm::zip(choice.tests, outcome.withTest))
            if (mayMatch(test))
              reached.insert(further);
        }
      }
    return possible;
  }

  llvm::DenseSet<LetterId> lettersWithoutObject() const {
    return possibleLetters([](const Pattern *test) { return test->objectSlots.empty(); });
  }

  bool isSafetyInForm() const {
    return !automaton && !property.limit && property.formulas.isSafetyInForm(property.formula);
  }

  std::unique_ptr<OrderedVpa> tableau(FormulaId formula, Budget &budget) const {
    return makeTableau({declared.property, &property.formulas}, formula,
                       {letters, &letters->alphabet}, budget);
  }

  std::unique_ptr<Monitor> lazyMonitor(Budget &budget) const {
    if (automaton)
      return makeSubsetMonitor(keepingWords(budget), nullptr, letters->alphabet, budget);
    std::unique_ptr<OrderedVpa> keeping = tableau(property.formula, budget);
    OrderedVpa *order = keeping.get();
    return makeSubsetMonitor(std::move(keeping), order, letters->alphabet, budget);
  }

  const Analysis &analysis() const {
    std::call_once(analysed, [&] { known = analyse(); });
    return known;
  }

  Analysis analyse() const {
    Analysis result;
    result.ignoresUnmatched.resize(letters->classes.size());
    Budget listing(analysisSteps), shrinking(analysisSteps), searching(analysisSteps);
    std::optional<MonitorTable> table = tabulate(*lazyMonitor(listing), letters->alphabet, listing);
    if (!table)
      return result;

    Merging merging(*table, shrinking);
    std::map<std::pair<LetterId, LetterId>, bool> isSkippable;
    auto skips = [&](ClassId subject, PositionKind closing) {
      std::pair pair(letter(subject, PositionKind::Call, 0, 0), letter(subject, closing, 0, 0));
      auto [entry, isNew] = isSkippable.try_emplace(pair);
      if (isNew && pair.first)
        entry->second = mergeAcross(*table, merging, pair.first, pair.second);
      return entry->second;
    };
    if (letters->depthBounds.empty())
      for (ClassId subject : letters->classes.ids())
        result.ignoresUnmatched[subject] =
            skips(subject, PositionKind::Return) && skips(subject, PositionKind::Unwind);
    merging.mergeGreedily();
    result.monitor = merging.result();

    result.isSafety = isSafetyInForm() ||
                      (!property.limit &&
                       catchesEveryBreach(*asMonitor(*result.monitor, alphabet()),
                                          *breakingWords(searching), letters->alphabet, searching));
    if (!result.isSafety)
      result.ignoresUnmatched.assign(letters->classes.size(), false);
    return result;
  }

  /// Merges each state with the one that the call and the return lead it to, if that is possible.
  static bool mergeAcross(const MonitorTable &table, Merging &merging, LetterId call,
                          LetterId closing) {
    Merging::Pairs pairs;
    for (uint32_t state = 1; state < table.stateCount; ++state) {
      const Successor *inside = table.find(StateId(state), call);
      const Successor *after = table.find(inside->target, closing, inside->pushed);
      if (!after)
        return false;
      pairs.emplace_back(state, after->target.index());
    }
    return merging.tryMerging(pairs);
  }

  const Rule &declared;
  const Property &property;
  std::shared_ptr<const RuleLetters> letters;
  std::optional<Automaton> automaton;
  mutable std::once_flag analysed;
  mutable Analysis known;
};

} // namespace

static llvm::Expected<std::unique_ptr<Word>> wordOver(const Rule &rule,
                                                      llvm::Expected<RuleLetters> made) {
  CARETAKER_TAKE(RuleLetters letters, std::move(made));
  std::optional<Automaton> automaton;
  if (rule.property->automaton) {
    CARETAKER_TAKE(automaton, automatonOverWord(*rule.property, letters.alphabet));
    // Whatever the adapters refuse, they refuse here rather than in a later call.
    Budget budget;
    CARETAKER_TRY(asBuchiVpa(*automaton, budget).takeError());
    CARETAKER_TRY(complementAsBuchiVpa(*automaton, budget).takeError());
  }
  return std::make_unique<Word>(rule, std::move(letters), std::move(automaton));
}

llvm::Expected<std::unique_ptr<RuleWord>> RuleWord::make(const Rule &rule,
                                                         llvm::ArrayRef<NamedFunction> functions,
                                                         llvm::ArrayRef<std::string> marks) {
  return wordOver(rule, makeLetters(*rule.property, functions, marks));
}

bool holdsByNamesAlone(const Rule &rule, llvm::ArrayRef<NamedFunction> functions,
                       llvm::ArrayRef<std::string> marks) {
  if (rule.isStackBounded || rule.property->limit)
    return false;
  auto word = llvm::expectedToStdOptional(
      wordOver(rule, makeLetters(*rule.property, functions, marks, /*addsSpelt=*/false)));
  return word && (*word)->hasNoBreach();
}

} // namespace caretaker
