#include "abstract/data/Facts.h"

#include "abstract/data/Orders.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker {

void Substitution::add(Terms &terms, TermId symbol, TermId replacement) {
  for (auto &pair : pairs)
    pair.second =
        terms.rewrite(pair.second, [&](TermId s) { return s == symbol ? replacement : s; });
  pairs.emplace_back(symbol, replacement);
}

TermId Substitution::apply(Terms &terms, TermId term) const {
  if (!term || pairs.empty())
    return term;
  return terms.rewrite(term, [&](TermId symbol) {
    for (auto [replaced, replacement] : pairs)
      if (replaced == symbol)
        return replacement;
    return symbol;
  });
}

namespace {

ValueSet truths(bool mayBeFalse, bool mayBeTrue) {
  return mayBeFalse && mayBeTrue   ? ValueSet::all(1)
         : mayBeFalse || mayBeTrue ? ValueSet::only(1, mayBeTrue)
                                   : ValueSet::none(1);
}

/// What an operation can yield from operands in these sets, neither of them empty.
ValueSet valuesOfBinary(Opcode opcode, const ValueSet &left, const ValueSet &right) {
  unsigned width = left.width();
  std::optional<uint64_t> constant = right.single();
  bool isSigned = opcode == Opcode::SignedLess;
  switch (opcode) {
  case Opcode::Add: return constant ? left.plus(*constant) : ValueSet::all(width);
  case Opcode::Equal:
    return truths(!constant || left.single() != constant, !(left & right).isEmpty());
  case Opcode::UnsignedLess:
  case Opcode::SignedLess:
    return truths(
        !(left & ValueSet::below(width, right.least(isSigned), isSigned).complement()).isEmpty(),
        !(left & ValueSet::below(width, right.greatest(isSigned), isSigned)).isEmpty());
  case Opcode::And:
    if (left.single() && constant)
      return ValueSet::only(width, *left.single() & *constant);
    if (constant && llvm::isPowerOf2_64(*constant) && left.greatest(false) >= *constant)
      return ValueSet::only(width, 0) | right;
    return ValueSet::between(width, 0, std::min(left.greatest(false), right.greatest(false)));
  case Opcode::Or:
    if (left.single() && constant)
      return ValueSet::only(width, *left.single() | *constant);
    return ValueSet::between(width, std::max(left.least(false), right.least(false)),
                             allOnes(width));
  case Opcode::Xor: return width == 1 && constant ? left.plus(*constant) : ValueSet::all(width);
  case Opcode::UnsignedRemainder:
    return right.contains(0) ? ValueSet::all(width)
                             : ValueSet::below(width, right.greatest(false), false);
  default: return ValueSet::all(width);
  }
}

/// The values that follow from the term's form and the facts about its parts.
ValueSet valuesByForm(const Facts &facts, const Terms &terms, TermId id) {
  const Term &term = terms[id];
  if (term.kind == Term::Kind::Constant)
    return ValueSet::only(term.width, term.value);
  if (terms.rootOf(id))
    return ValueSet::allBut(term.width, 0);
  if (term.kind != Term::Kind::Operation)
    return ValueSet::all(term.width);

  ValueSet first = facts.valuesOf(terms, term.operands[0]);
  if (term.is(Opcode::Select)) {
    ValueSet none = ValueSet::none(term.width);
    return (first.contains(1) ? facts.valuesOf(terms, term.operands[1]) : none) |
           (first.contains(0) ? facts.valuesOf(terms, term.operands[2]) : none);
  }
  if (term.is(Opcode::Truncate)) {
    ValueSet narrow = first.narrowed(term.width, true);
    return narrow.extended(first.width(), true) == first ? narrow : ValueSet::all(term.width);
  }
  if (!term.operands[1])
    return first.extended(term.width, term.is(Opcode::SignExtend));
  ValueSet second = facts.valuesOf(terms, term.operands[1]);
  if (first.isEmpty() || second.isEmpty())
    return ValueSet::none(term.width);
  return valuesOfBinary(term.opcode, first, second);
}

/// One call of `Facts::restrict`: pushes each demand towards the symbols.
class Propagation {
public:
  Propagation(Facts &facts, Terms &terms, Substitution &found, TermId pinned)
      : facts(facts), terms(terms), found(found), pinned(pinned) {}

  bool run(TermId term, const ValueSet &values) {
    demand(term, values);
    bool hasChanged = false;
    llvm::SmallDenseSet<TermId, 8> narrowed;
    while (!pending.empty()) {
      auto [next, wanted, isBound] = pending.pop_back_val();
      next = found.apply(terms, next);
      ValueSet known = facts.valuesOf(terms, next);
      ValueSet allowed = known & wanted;
      if (allowed.isEmpty())
        return false;
      if (allowed == known)
        continue;
      hasChanged = true;
      terms.forEachSymbol(next, [&](TermId symbol) { narrowed.insert(symbol); });
      if (!pushInwards(next, allowed, isBound))
        record(next, allowed);
    }
    auto isImpossible = [&](Fact fact) {
      return !terms[fact.term].isSymbol() &&
             terms.anySymbol(fact.term, [&](TermId symbol) { return narrowed.contains(symbol); }) &&
             facts.valuesOf(terms, fact.term).isEmpty();
    };
    return !hasChanged ||
           (llvm::none_of(facts.list, isImpossible) && !hasContradictoryOrders(terms, facts));
  }

private:
  struct Demand {
    TermId term;
    ValueSet values;
    /// Derived from a relation, so it derives no further bounds. That ends the propagation.
    bool isBound;
  };

  void demand(TermId term, ValueSet values, bool isBound = false) {
    pending.push_back({term, std::move(values), isBound});
  }
  void demandTruth(TermId term, bool value) { demand(term, ValueSet::only(1, value)); }

  /// Returns whether the demands made on the term's parts say all that this one does.
  bool pushInwards(TermId id, const ValueSet &allowed, bool isBound) {
    const Term &term = terms[id];
    std::optional<uint64_t> single = allowed.single();
    if (term.isSymbol())
      return single && solveFor(id, terms.constant(term.width, *single));
    if (term.kind != Term::Kind::Operation)
      return false;

    auto [first, second, third] = term.operands;
    switch (term.opcode) {
    case Opcode::Xor:
      if (term.width != 1)
        return false;
      [[fallthrough]];
    case Opcode::Add:
      if (!terms.constantOf(second))
        return false;
      demand(first, allowed.plus(-*terms.constantOf(second)), isBound);
      return true;
    case Opcode::ZeroExtend:
    case Opcode::SignExtend:
      demand(first, allowed.narrowed(terms[first].width, term.is(Opcode::SignExtend)), isBound);
      return true;
    case Opcode::And:
    case Opcode::Or:
      if (term.width != 1 || *single != term.is(Opcode::And))
        return false;
      demandTruth(first, *single);
      demandTruth(second, *single);
      return true;
    case Opcode::Select:
      for (bool taken : {true, false})
        if ((facts.valuesOf(terms, taken ? third : second) & allowed).isEmpty()) {
          demandTruth(first, taken);
          demand(taken ? second : third, allowed, isBound);
          return true;
        }
      return false;
    case Opcode::Equal:
      return *single ? equate(first, second, isBound) : distinguish(first, second);
    case Opcode::UnsignedLess:
    case Opcode::SignedLess:
      return !isBound && order(first, second, term.is(Opcode::SignedLess), *single);
    default: return false;
    }
  }

  bool equate(TermId left, TermId right, bool isBound) {
    if (std::optional<uint64_t> value = terms.constantOf(right)) {
      demand(left, ValueSet::only(terms[left].width, *value));
      return true;
    }
    // Keep the older symbol, so that terms do not grow in loops.
    auto [leftBase, leftOffset] = terms.split(left);
    auto [rightBase, rightOffset] = terms.split(right);
    auto solveLeft = [&, base = leftBase, offset = leftOffset] {
      return solveFor(base, terms.plus(right, -uint64_t(offset)));
    };
    auto solveRight = [&, base = rightBase, offset = rightOffset] {
      return solveFor(base, terms.plus(left, -uint64_t(offset)));
    };
    if (terms[leftBase].value > terms[rightBase].value ? solveLeft() || solveRight()
                                                       : solveRight() || solveLeft())
      return true;
    if (!isBound) {
      demand(left, facts.valuesOf(terms, right), true);
      demand(right, facts.valuesOf(terms, left), true);
    }
    return false;
  }

  bool distinguish(TermId left, TermId right) {
    std::optional<uint64_t> value = terms.constantOf(right);
    if (value)
      demand(left, ValueSet::allBut(terms[left].width, *value));
    return value.has_value();
  }

  bool order(TermId left, TermId right, bool isSigned, bool isLess) {
    unsigned width = terms[left].width;
    ValueSet leftValues = facts.valuesOf(terms, left);
    ValueSet rightValues = facts.valuesOf(terms, right);
    bool isRelation = !terms.constantOf(left) && !terms.constantOf(right);
    if (isLess) {
      demand(left, ValueSet::below(width, rightValues.greatest(isSigned), isSigned), isRelation);
      demand(right, ValueSet::above(width, leftValues.least(isSigned), isSigned), isRelation);
    } else {
      demand(left, ValueSet::below(width, rightValues.least(isSigned), isSigned).complement(),
             isRelation);
      demand(right, ValueSet::above(width, leftValues.greatest(isSigned), isSigned).complement(),
             isRelation);
    }
    return !isRelation;
  }

  bool mayReplace(TermId symbol, TermId replacement) const {
    const Term &term = terms[symbol];
    if (!term.isSymbol() || symbol == pinned || term.sort == Sort::Fresh)
      return false;
    if (term.isVague() && replacement != pinned &&
        !(terms[replacement].isSymbol() && terms[replacement].isVague()))
      return false;
    return !terms.anySymbol(replacement, [&](TermId other) { return other == symbol; });
  }

  bool solveFor(TermId symbol, TermId replacement) {
    if (!mayReplace(symbol, replacement))
      return false;
    found.add(terms, symbol, replacement);
    llvm::erase_if(facts.list, [&](Fact fact) {
      bool mentions = terms.anySymbol(fact.term, [&](TermId other) { return other == symbol; });
      if (mentions)
        demand(fact.term, terms[fact.values]);
      return mentions;
    });
    return true;
  }

  void record(TermId term, const ValueSet &allowed) {
    ValueSetId values = terms.intern(allowed);
    auto *fact = llvm::find_if(facts.list, [&](Fact other) { return other.term == term; });
    if (fact == facts.list.end())
      facts.list.push_back({term, values});
    else
      fact->values = values;
  }

  Facts &facts;
  Terms &terms;
  Substitution &found;
  TermId pinned;
  llvm::SmallVector<Demand, 4> pending;
};

} // namespace

ValueSet Facts::valuesOf(const Terms &terms, TermId term) const {
  ValueSet values = valuesByForm(*this, terms, term);
  for (Fact fact : list)
    if (fact.term == term)
      values = values & terms[fact.values];
  return values;
}

bool Facts::restrict(Terms &terms, TermId term, const ValueSet &values, Substitution &found,
                     TermId pinned) {
  return Propagation(*this, terms, found, pinned).run(term, values);
}

bool Facts::areSimple(const Terms &terms) const {
  return llvm::all_of(list, [&](Fact fact) { return terms[fact.term].isSymbol(); });
}

} // namespace caretaker
