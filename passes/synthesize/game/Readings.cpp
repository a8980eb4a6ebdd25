#include "synthesize/game/Readings.h"

namespace caretaker::synthesis {
namespace {

bool isAlike(const Expression &left, const Expression &right) {
  return left.kind == right.kind && left.value == right.value && left.text == right.text &&
         std::ranges::equal(left.operands, right.operands, isAlike);
}

/// Gives a bit to each distinct condition, and to each slot that may hold the object.
class Unknowns {
public:
  /// The bits that must be set for the pattern to match.
  uint64_t needOf(const Pattern &pattern) {
    uint64_t need = 0;
    for (Slot slot : pattern.objectSlots) {
      uint64_t bit = bitOf({.kind = Expression::Kind::Value, .value = slot, .text = "object"});
      need |= bit;
      ofObject |= bit;
    }
    return pattern.condition ? need | bitOf(*pattern.condition) : need;
  }
  /// Saturates where no budget could pay for trying them all.
  uint64_t combinations() const { return uint64_t(1) << std::min<size_t>(facts.size(), 63); }

  uint64_t ofObject = 0;

private:
  uint64_t bitOf(const Expression &fact) {
    auto at = llvm::find_if(facts, [&](const Expression &other) { return isAlike(fact, other); });
    size_t number = at - facts.begin();
    if (at == facts.end())
      facts.push_back(fact);
    return uint64_t(1) << number % 64;
  }

  std::vector<Expression> facts;
};

} // namespace

bool givesBirth(const Question &question, const Invocation &call, PositionKind kind,
                llvm::ArrayRef<TestMask> matched) {
  return llvm::any_of(testsAt(question, call, kind), [&](const AppliedTest &test) {
    return test.isBirth && matched[test.watch] & test.bit;
  });
}

std::vector<Reading> readingsOf(const Question &question, const Invocation &call, PositionKind kind,
                                bool isBorn, Budget &budget) {
  struct Test {
    AppliedTest applied;
    uint64_t need;
    bool isOfDenial;
  };
  Unknowns unknowns;
  std::vector<std::pair<size_t, uint64_t>> offers;
  for (auto [number, permission] : llvm::enumerate(question.permissions))
    if (kind != PositionKind::Unwind &&
        isOffered(*question.index, *permission, call, kind == PositionKind::Return))
      offers.emplace_back(number, unknowns.needOf(permission->pattern));
  std::vector<Test> tests;
  for (const AppliedTest &test : testsAt(question, call, kind))
    tests.push_back({test, unknowns.needOf(*test.pattern), false});
  if (kind == PositionKind::Call && !offers.empty())
    for (const AppliedTest &test : testsAt(question, call, PositionKind::Denied))
      tests.push_back({test, unknowns.needOf(*test.pattern), true});

  std::vector<Reading> readings;
  if (!budget.spend(unknowns.combinations()))
    return readings;
  for (uint64_t truths = 0; truths < unknowns.combinations(); ++truths) {
    Reading reading;
    reading.matched.resize(question.watches.size());
    reading.matchedIfDenied.resize(question.watches.size());
    bool isBirth = false;
    for (const Test &test : tests) {
      if (test.need & ~truths)
        continue;
      (test.isOfDenial ? reading.matchedIfDenied[test.applied.watch]
                       : reading.matched[test.applied.watch]) |= test.applied.bit;
      isBirth |= test.applied.isBirth;
    }
    for (auto [number, need] : offers)
      reading.offered |= uint64_t(!(need & ~truths)) << number;
    if (isBorn ? !isBirth : isBirth || !(truths & unknowns.ofObject))
      readings.push_back(std::move(reading));
  }
  return readings;
}

} // namespace caretaker::synthesis
