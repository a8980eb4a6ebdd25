// Against a plain set, with numbers on both sides of those that have a bit of their own.
#include "abstract/data/SymbolSet.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace caretaker {
namespace {

TEST(SymbolSet, AgreesWithAPlainSet) {
  std::mt19937 random(1);
  Terms terms(64);
  auto sumOfSymbols = [&](std::set<uint32_t> &numbers) {
    TermId sum = terms.constant(32, 1);
    for (unsigned count = random() % 4; count > 0; --count) {
      uint32_t number = 59 + random() % 9;
      numbers.insert(number);
      sum = terms.binary(Opcode::Add, sum, terms.symbol(Sort::Free, 32, number));
    }
    return sum;
  };
  for (unsigned round = 0; round < 2000; ++round) {
    SymbolSet set(terms);
    std::set<uint32_t> members, asked;
    for (unsigned count = random() % 5; count > 0; --count)
      set.add(sumOfSymbols(members));
    TermId term = sumOfSymbols(asked);
    auto isMember = [&](uint32_t number) { return members.contains(number); };
    ASSERT_EQ(set.covers(term), llvm::all_of(asked, isMember)) << round;
    ASSERT_EQ(set.touches(term), llvm::any_of(asked, isMember)) << round;
  }
}

} // namespace
} // namespace caretaker
