// Sets, terms and facts, against trying every value of a few narrow integers.
#include "abstract/data/Facts.h"

#include <gtest/gtest.h>
#include <llvm/ADT/APInt.h>

#include <bitset>
#include <functional>
#include <random>

namespace caretaker {
namespace {

using llvm::APInt;

constexpr unsigned narrow = 4;
constexpr unsigned wide = 7;
/// The values of two symbols, `narrow` bits each.
using World = unsigned;
constexpr World worldCount = 1 << 2 * narrow;
/// Nothing where C leaves it undefined.
using Value = std::optional<APInt>;

Value compute(Opcode opcode, const Value &first, const Value &second) {
  if (!first || !second)
    return std::nullopt;
  const APInt &left = *first, &right = *second;
  bool divides = !right.isZero();
  bool dividesSigned = divides && !(left.isMinSignedValue() && right.isAllOnes());
  bool shifts = right.ult(left.getBitWidth());
  switch (opcode) {
  case Opcode::Add: return left + right;
  case Opcode::Subtract: return left - right;
  case Opcode::Multiply: return left * right;
  case Opcode::UnsignedDivide: return divides ? Value(left.udiv(right)) : Value();
  case Opcode::SignedDivide: return dividesSigned ? Value(left.sdiv(right)) : Value();
  case Opcode::UnsignedRemainder: return divides ? Value(left.urem(right)) : Value();
  case Opcode::SignedRemainder: return dividesSigned ? Value(left.srem(right)) : Value();
  case Opcode::ShiftLeft: return shifts ? Value(left.shl(right)) : Value();
  case Opcode::UnsignedShiftRight: return shifts ? Value(left.lshr(right)) : Value();
  case Opcode::SignedShiftRight: return shifts ? Value(left.ashr(right)) : Value();
  case Opcode::And: return left & right;
  case Opcode::Or: return left | right;
  case Opcode::Xor: return left ^ right;
  case Opcode::Equal: return APInt(1, left == right);
  case Opcode::NotEqual: return APInt(1, left != right);
  case Opcode::UnsignedLess: return APInt(1, left.ult(right));
  case Opcode::UnsignedLessEqual: return APInt(1, left.ule(right));
  case Opcode::SignedLess: return APInt(1, left.slt(right));
  case Opcode::SignedLessEqual: return APInt(1, left.sle(right));
  default: ADD_FAILURE() << "unexpected operation"; return std::nullopt;
  }
}

Value resized(const Value &value, unsigned width, bool isSigned) {
  return !value ? value : isSigned ? value->sextOrTrunc(width) : value->zextOrTrunc(width);
}

APInt symbolIn(World world, unsigned number) {
  return {narrow, world >> number * narrow & allOnes(narrow)};
}

Value valueIn(World world, const Terms &terms, TermId id) {
  const Term &term = terms[id];
  if (term.kind != Term::Kind::Operation)
    return term.isSymbol() ? symbolIn(world, term.value) : APInt(term.width, term.value);
  Value first = valueIn(world, terms, term.operands[0]);
  if (!term.operands[1])
    return resized(first, term.width, term.is(Opcode::SignExtend));
  if (term.is(Opcode::Select))
    return first ? valueIn(world, terms, term.operands[first->isOne() ? 1 : 2]) : first;
  return compute(term.opcode, first, valueIn(world, terms, term.operands[1]));
}

/// A simplified term, and the value of what was asked for.
struct Expression {
  TermId term;
  std::function<Value(World)> meaning;
};

class Sampler {
public:
  explicit Sampler(unsigned seed) : random(seed) {}

  unsigned below(unsigned bound) { return random() % bound; }

  ValueSet set(unsigned width) {
    ValueSet some = ValueSet::between(width, number(width), number(width));
    return below(2)   ? ValueSet::only(width, number(width))
           : below(2) ? some
                      : some | ValueSet::only(width, number(width));
  }

  Expression expression(unsigned width, unsigned depth) {
    if (depth == 0 || below(5) == 0)
      return leaf(width);
    if (below(6) == 0)
      return cast(expression(anyWidth(), depth - 1), width);
    if (below(8) == 0) {
      Expression test = expression(1, depth - 1), yes = expression(width, depth - 1),
                 no = expression(width, depth - 1);
      return {terms.select(test.term, yes.term, no.term), [=](World world) {
                Value truth = test.meaning(world), ifTrue = yes.meaning(world),
                      ifFalse = no.meaning(world);
                return !truth || !ifTrue || !ifFalse ? Value() : truth->isOne() ? ifTrue : ifFalse;
              }};
    }
    bool compares = width == 1 && below(4) != 0;
    Opcode opcode = compares     ? comparisons[below(comparisons.size())]
                    : width == 1 ? arithmetic[below(3)]
                                 : arithmetic[below(below(2) ? 5 : arithmetic.size())];
    unsigned inner = compares ? (below(2) ? narrow : wide) : width;
    Expression left = expression(inner, depth - 1), right = expression(inner, below(depth));
    return {terms.binary(opcode, left.term, right.term), [=](World world) {
              return compute(opcode, left.meaning(world), right.meaning(world));
            }};
  }

  unsigned anyWidth() { return std::array{1U, narrow, wide}[below(3)]; }

  Terms terms{64};

private:
  static constexpr std::array arithmetic = {Opcode::And,
                                            Opcode::Or,
                                            Opcode::Xor,
                                            Opcode::Add,
                                            Opcode::Subtract,
                                            Opcode::Multiply,
                                            Opcode::UnsignedDivide,
                                            Opcode::SignedDivide,
                                            Opcode::UnsignedRemainder,
                                            Opcode::SignedRemainder,
                                            Opcode::ShiftLeft,
                                            Opcode::UnsignedShiftRight,
                                            Opcode::SignedShiftRight};
  static constexpr std::array comparisons = {Opcode::Equal,        Opcode::NotEqual,
                                             Opcode::UnsignedLess, Opcode::UnsignedLessEqual,
                                             Opcode::SignedLess,   Opcode::SignedLessEqual};

  uint64_t number(unsigned width) { return (below(2) ? random() : below(4) - 1) & allOnes(width); }

  Expression cast(const Expression &inner, unsigned width) {
    bool isSigned = below(2);
    return {terms.resize(inner.term, width, isSigned),
            [=](World world) { return resized(inner.meaning(world), width, isSigned); }};
  }

  Expression leaf(unsigned width) {
    if (uint64_t value = number(width); below(5) < 2)
      return {terms.constant(width, value), [=](World) { return APInt(width, value); }};
    unsigned which = below(2);
    return cast({terms.symbol(Sort::Free, narrow, which),
                 [=](World world) { return symbolIn(world, which); }},
                width);
  }

  std::mt19937 random;
};

TEST(ValueSet, AgreesWithItsMembers) {
  for (unsigned seed = 0; seed < 2000; ++seed) {
    SCOPED_TRACE(seed);
    Sampler sampler(seed);
    ValueSet left = sampler.set(narrow), right = sampler.set(narrow), large = sampler.set(wide);
    uint64_t amount = sampler.below(1 << narrow);
    bool isSigned = sampler.below(2);
    auto isLess = [&](uint64_t first, uint64_t second) {
      return isSigned ? APInt(narrow, first).slt(APInt(narrow, second)) : first < second;
    };
    ASSERT_TRUE(left.contains(left.least(isSigned)) && left.contains(left.greatest(isSigned)));
    for (uint64_t value = 0; value <= allOnes(narrow); ++value) {
      bool isIn = left.contains(value);
      uint64_t longer = isSigned ? APInt(narrow, value).sext(wide).getZExtValue() : value;
      ASSERT_EQ((left & right).contains(value), isIn && right.contains(value));
      ASSERT_EQ((left | right).contains(value), isIn || right.contains(value));
      ASSERT_EQ(left.complement().contains(value), !isIn);
      ASSERT_EQ(left.plus(amount).contains((value + amount) & allOnes(narrow)), isIn);
      ASSERT_EQ(left.extended(wide, isSigned).contains(longer), isIn);
      ASSERT_EQ(large.narrowed(narrow, isSigned).contains(value), large.contains(longer));
      ASSERT_EQ(ValueSet::below(narrow, amount, isSigned).contains(value), isLess(value, amount));
      ASSERT_EQ(ValueSet::above(narrow, amount, isSigned).contains(value), isLess(amount, value));
      ASSERT_FALSE(isIn &&
                   (isLess(value, left.least(isSigned)) || isLess(left.greatest(isSigned), value)));
    }
  }
}

TEST(Terms, SimplifyingKeepsEveryDefinedValue) {
  for (unsigned seed = 0; seed < 20000; ++seed) {
    Sampler sampler(seed);
    Expression made = sampler.expression(sampler.anyWidth(), 3);
    for (World world = 0; world < worldCount; ++world)
      if (Value expected = made.meaning(world))
        ASSERT_TRUE(valueIn(world, sampler.terms, made.term) == expected)
            << "seed " << seed << ", world " << world;
  }
}

TEST(Facts, NeverExcludeAWorldThatSatisfiesThem) {
  unsigned contradictions = 0;
  for (unsigned seed = 0; seed < 10000; ++seed) {
    SCOPED_TRACE(seed);
    Sampler sampler(seed);
    Terms &terms = sampler.terms;
    Facts facts;
    Substitution solved;
    auto possible = ~std::bitset<worldCount>();
    for (unsigned count = 0; count < 4; ++count) {
      unsigned width = sampler.anyWidth();
      Expression tested = sampler.expression(width, 2);
      ValueSet predicted = facts.valuesOf(terms, solved.apply(terms, tested.term));
      ValueSet demanded = sampler.set(width);
      for (World world = 0; world < worldCount; ++world) {
        Value value = possible[world] ? tested.meaning(world) : Value();
        ASSERT_TRUE(!value || predicted.contains(value->getZExtValue())) << "world " << world;
        possible[world] = value && demanded.contains(value->getZExtValue());
      }
      if (!facts.restrict(terms, tested.term, demanded, solved)) {
        ASSERT_TRUE(possible.none());
        ++contradictions;
        break;
      }
    }
  }
  EXPECT_GT(contradictions, 2000U);
}

} // namespace
} // namespace caretaker
