#include "Samples.h"

#include "automata/hoa/Hoa.h"

namespace caretaker {
namespace {

Automaton hoa(std::string text) { return must(parseHoa(SourceText("test.hoa", std::move(text)))); }

TEST(Formats, MaxEvenAndHoaReadBackWithTheSameWords) {
  forEachKind({Shape::Stackless}, infiniteAcceptances, 20,
              [](Sampler &sampler, Shape shape, const char *kind) {
                Automaton automaton = sampler.automaton(shape, kind, sampler.below(2));
                expectSameWords(sampler, hoa(must(printHoa(automaton))), automaton);
                expectSameWords(sampler, aut(printAutomaton(automaton, true)), automaton);
              });
}

/// A random condition over the sets 0, 1 and 2, and whether it holds if just `recurring` do.
std::pair<std::string, std::function<bool(unsigned)>> randomCondition(Sampler &sampler, int depth) {
  if (depth == 0 || sampler.below(4) == 0) {
    unsigned set = sampler.below(3);
    bool isInf = sampler.below(2), isComplemented = sampler.below(4) == 0;
    unsigned edges = (1U << set) ^ (isComplemented ? 7 : 0);
    return {std::string(isInf ? "Inf(" : "Fin(") + (isComplemented ? "!" : "") +
                std::to_string(set) + ")",
            [=](unsigned recurring) { return ((recurring & edges) != 0) == isInf; }};
  }
  auto left = randomCondition(sampler, depth - 1), right = randomCondition(sampler, depth - 1);
  bool isAnd = sampler.below(2);
  return {"(" + left.first + (isAnd ? " & " : " | ") + right.first + ")", [=](unsigned recurring) {
            return isAnd ? left.second(recurring) && right.second(recurring)
                         : left.second(recurring) || right.second(recurring);
          }};
}

TEST(Formats, AnyHoaConditionBecomesAParityCondition) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    Sampler sampler(seed);
    auto condition = randomCondition(sampler, 3);
    SCOPED_TRACE(condition.first);
    Automaton automaton =
        hoa("HOA: v1 Start: 0 AP: 3 \"c\" \"r\" \"i\" letters: \"c\" \"r\" \"i\" Acceptance: 3 " +
            condition.first + " --BODY-- State: 0 [0] 0 {0} [1] 0 {1} [2] 0 {2} --END--");
    EXPECT_TRUE(isDeterministic(automaton));
    expectWords(sampler, automaton, [&](const Word &word) {
      unsigned recurring = 0;
      for (const std::string &letter : word.loop)
        recurring |= 1U << std::string("cri").find(letter);
      return condition.second(recurring);
    });
  }
}

} // namespace
} // namespace caretaker
