#include "support/Interner.h"
#include "support/PairMap.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace caretaker {
namespace {

using Number = Id<struct NumberTag>;

TEST(PairInterner, NumbersAsAMapWould) {
  std::mt19937 random(1);
  PairInterner<Number, Number, Number> pairs;
  std::map<std::pair<uint32_t, uint32_t>, uint32_t> expected;
  for (int round = 0; round < 20000; ++round) {
    uint32_t first = random() % 500, second = random() % 12;
    uint32_t number = expected.try_emplace({first, second}, expected.size()).first->second;
    ASSERT_EQ(pairs.intern(Number(first), Number(second)), Number(number));
    ASSERT_EQ(pairs[Number(number)], std::pair(Number(first), Number(second)));
  }
  EXPECT_EQ(pairs.size(), expected.size());
}

TEST(Interner, KeepsValuesInPlaceAsItGrows) {
  Interner<Number, std::string> original;
  original.intern("first");
  Interner<Number, std::string> copy = original;
  const std::string *first = &copy[Number(0)];
  for (uint32_t number = 1; number < 1000; ++number)
    ASSERT_EQ(copy.intern(std::to_string(number)), Number(number));
  EXPECT_EQ(&copy[copy.find("first")], first);
  EXPECT_FALSE(original.find("1"));
}

} // namespace
} // namespace caretaker
