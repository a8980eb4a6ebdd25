// Orders between sums, against trying every value of three symbols with short ranges.
#include "abstract/data/Facts.h"

#include <gtest/gtest.h>
#include <llvm/ADT/APInt.h>

#include <random>

namespace caretaker {
namespace {

constexpr unsigned symbolCount = 3, rangeSize = 8, orderCount = 4;

struct Order {
  std::array<unsigned, 2> symbols{};
  std::array<int64_t, 2> offsets{};
  bool isSigned = false;
  bool isTrue = false;
};

/// Each symbol lies in the `rangeSize` values from `start`.
struct OrderProblem {
  unsigned width = 0;
  uint64_t start = 0;
  std::vector<Order> orders;

  bool holdsIn(unsigned world, const Order &order) const {
    auto side = [&](size_t which) {
      uint64_t value = start + (world >> 3 * order.symbols[which]) % rangeSize;
      return llvm::APInt(width, (value + order.offsets[which]) & allOnes(width));
    };
    return (order.isSigned ? side(0).slt(side(1)) : side(0).ult(side(1))) == order.isTrue;
  }

  bool isSatisfiable() const {
    return llvm::any_of(llvm::seq(1U << 3 * symbolCount), [&](unsigned world) {
      return llvm::all_of(orders, [&](const Order &order) { return holdsIn(world, order); });
    });
  }

  bool isAccepted() const {
    Terms terms(64);
    Facts facts;
    Substitution solved;
    auto symbol = [&](unsigned number) { return terms.symbol(Sort::Free, width, number); };
    for (unsigned number = 0; number < symbolCount; ++number)
      facts.restrict(terms, symbol(number), ValueSet::between(width, start, start + rangeSize - 1),
                     solved);
    return llvm::all_of(orders, [&](const Order &order) {
      TermId less = terms.binary(order.isSigned ? Opcode::SignedLess : Opcode::UnsignedLess,
                                 terms.plus(symbol(order.symbols[0]), order.offsets[0]),
                                 terms.plus(symbol(order.symbols[1]), order.offsets[1]));
      return facts.restrict(terms, solved.apply(terms, less), ValueSet::only(1, order.isTrue),
                            solved);
    });
  }
};

std::vector<Order> randomOrders(std::mt19937 &random, std::optional<bool> isSigned) {
  std::vector<Order> orders(orderCount);
  for (Order &order : orders) {
    for (size_t side : {0, 1}) {
      order.symbols[side] = random() % symbolCount;
      order.offsets[side] = static_cast<int64_t>(random() % 5) - 2;
    }
    order.isSigned = isSigned.value_or(random() % 2);
    order.isTrue = random() % 2;
  }
  return orders;
}

TEST(Orders, AreNeverRefutedWronglyWhereSumsWrap) {
  unsigned refuted = 0;
  for (unsigned seed = 0; seed < 20000; ++seed) {
    std::mt19937 random(seed);
    unsigned width = std::array{3U, 4U, 32U, 64U}[seed % 4];
    uint64_t edge = random() % 2 ? signBit(width) : 0;
    OrderProblem problem{width, edge + 2 - random() % (rangeSize + 4), randomOrders(random, {})};
    bool isAccepted = problem.isAccepted();
    refuted += !isAccepted;
    ASSERT_TRUE(isAccepted || !problem.isSatisfiable()) << "seed " << seed;
  }
  EXPECT_GT(refuted, 5000U);
}

TEST(Orders, AreDecidedWhereNoSumWraps) {
  for (unsigned seed = 0; seed < 5000; ++seed) {
    std::mt19937 random(seed);
    bool isSigned = seed % 2;
    OrderProblem problem{seed % 4 < 2 ? 32U : 64U, isSigned ? -uint64_t(4) : 2,
                         randomOrders(random, isSigned)};
    ASSERT_EQ(problem.isAccepted(), problem.isSatisfiable()) << "seed " << seed;
  }
}

} // namespace
} // namespace caretaker
