#include "verify/replay/LongLoops.h"

#include "abstract/CountedLoops.h"

#include <map>

namespace caretaker {

/// After so many like turns, more are taken to leave the rule's automaton where it is.
constexpr size_t likeTurnsNeeded = 8;

namespace {

class TurnFinder {
public:
  TurnFinder(const ProgramIndex &index, const RunPath &path, const PathSlice &slice,
             const Replay &exact)
      : index(index), path(path), slice(slice), exact(exact) {}

  std::vector<SkippedTurns> find() const {
    // For each loop head of each activation, the events at which its turns start.
    std::map<std::pair<ActivationId, InstructionId>, std::vector<size_t>> starts;
    for (EventId id : path.events.ids())
      if (const Event &event = path.events[id];
          event.step.kind == Step::Kind::Branch &&
          index.instruction({event.step.site.function, event.step.target}).opcode == Opcode::Phi)
        starts[{event.activation, event.step.target}].push_back(id.index() + 1);

    std::vector<SkippedTurns> skips;
    for (const auto &[head, turns] : starts)
      for (size_t last = 1, alike = 1; last + 1 < turns.size(); ++last) {
        alike = areAlike(turns, last) ? alike + 1 : 1;
        if (alike >= likeTurnsNeeded && (last + 2 == turns.size() || !areAlike(turns, last + 1)))
          if (std::optional<SkippedTurns> skip = skipBefore(turns[last], turns[last + 1]))
            skips.push_back(*skip);
      }
    return skips;
  }

private:
  /// Whether a turn takes the same steps as the one before.
  bool areAlike(llvm::ArrayRef<size_t> starts, size_t turn) const {
    auto at = [&](size_t number) { return path.events.begin() + starts[number]; };
    return std::equal(
        at(turn - 1), at(turn), at(turn), at(turn + 1),
        [](const Event &left, const Event &right) { return left.step == right.step; });
  }

  /// Nothing unless counters are all that the turn changes.
  std::optional<SkippedTurns> skipBefore(size_t first, size_t end) const {
    SkippedTurns skip{EventId(first), EventId(end)};
    bool isAtHead = true;
    for (size_t number = first; number < end; ++number) {
      EventId id(number);
      const Event &event = path.events[id];
      Site site = event.step.site;
      Opcode opcode = event.isInstruction() ? index.instruction(site).opcode : Opcode::Call;
      isAtHead &= opcode == Opcode::Phi;
      if (!slice.isNeeded[id] || !(isAtHead || opcode == Opcode::Store))
        continue;
      std::optional<Counter> counter =
          isAtHead ? counterOf(index, site.function, resultOperand(index.program(), site))
                   : std::nullopt;
      if (counter)
        skip.counters.emplace_back(id, counter->stride);
      else if (exact.values[id].term != exact.values[EventId(number - (end - first))].term)
        return std::nullopt;
    }
    return skip.counters.empty() ? std::nullopt : std::optional(skip);
  }

  const ProgramIndex &index;
  const RunPath &path;
  const PathSlice &slice;
  const Replay &exact;
};

} // namespace

static bool mentions(const Terms &terms, TermId term, TermId symbol) {
  return terms.anySymbol(term, [&](TermId other) { return other == symbol; });
}

/// Whether the term rises or falls steadily with `count`.
static bool isSteady(const Terms &terms, TermId id, TermId count) {
  const Term &term = terms[id];
  if (term.kind != Term::Kind::Operation || !mentions(terms, id, count))
    return true;
  bool isLinear = !term.operands[1] || term.is(Opcode::Add) || term.is(Opcode::Offset) ||
                  (term.is(Opcode::Multiply) && terms.constantOf(term.operands[1]));
  return isLinear && llvm::all_of(term.operands, [&](TermId part) {
           return !part || isSteady(terms, part, count);
         });
}

/// Adds what makes a constraint of the turn hold in the skipped turns too; false if that is
/// unknown.
static bool extendOverTurns(Replay &replay, Constraint constraint, TermId count) {
  Terms &terms = replay.terms;
  TermId tested = constraint.fact.term;
  if (!mentions(terms, tested, count))
    return true;
  auto inFirstTurn = [&](TermId term) {
    return terms.rewrite(
        term, [&](TermId symbol) { return symbol == count ? terms.constant(64, 0) : symbol; });
  };
  replay.constraints.push_back({{inFirstTurn(tested), constraint.fact.values}, constraint.event});
  if (terms[tested].width != 1)
    return isSteady(terms, tested, count) && terms[constraint.fact.values].intervals().size() <= 2;

  const Term &comparison =
      terms[terms[tested].is(Opcode::Xor) ? terms[tested].operands[0] : tested];
  auto [left, right, unused] = comparison.operands;
  bool isOrder = comparison.is(Opcode::SignedLess) || comparison.is(Opcode::UnsignedLess);
  if (!(isOrder || comparison.is(Opcode::Equal)) || !isSteady(terms, left, count) ||
      !isSteady(terms, right, count))
    return false;
  // Two values that differ in the first and the last turn must not cross in between.
  TermId isLess = terms.binary(Opcode::SignedLess, left, right);
  if (!isOrder)
    replay.constraints.push_back({{terms.binary(Opcode::Xor, isLess, inFirstTurn(isLess)),
                                   terms.intern(ValueSet::only(1, 0))},
                                  constraint.event});
  return true;
}

llvm::Expected<std::unique_ptr<Replay>> replayWithLongLoops(const Question &question,
                                                            const RunPath &path,
                                                            const PathSlice &slice,
                                                            const Replay &exact, Budget &budget) {
  std::vector<SkippedTurns> skips = TurnFinder(*question.index, path, slice, exact).find();
  if (skips.empty())
    return nullptr;
  CARETAKER_TAKE(std::unique_ptr<Replay> replay, replayPath(question, path, slice, budget, skips));
  for (size_t number = 0, count = replay->constraints.size(); number < count; ++number)
    for (const SkippedTurns &skip : skips)
      if (Constraint constraint = replay->constraints[number];
          skip.first <= constraint.event && constraint.event < skip.end &&
          !extendOverTurns(*replay, std::move(constraint), skip.count))
        return nullptr;
  return replay;
}

} // namespace caretaker
