#include "Samples.h"

#include "automata/Adapters.h"
#include "automata/Boolean.h"
#include "automata/Determinize.h"
#include "automata/Inclusion.h"
#include "automata/Membership.h"
#include "automata/Reduce.h"
#include "support/Format.h"

namespace caretaker {
namespace {

TEST(Words, MembershipAgreesWithSimulation) {
  forEachKind(allShapes, acceptances, 12, [](Sampler &sampler, Shape shape, const char *kind) {
    Automaton automaton = sampler.automaton(shape, kind);
    Budget budget;
    expectWords(sampler, automaton,
                [&](const Word &word) { return must(accepts(automaton, word, budget)); });
  });
}

TEST(Words, AWitnessIsAcceptedAndWithoutOneNothingIs) {
  forEachKind(allShapes, acceptances, 20, [](Sampler &sampler, Shape shape, const char *kind) {
    Automaton automaton = sampler.automaton(shape, kind);
    Budget budget;
    if (std::optional<Word> word = must(findWord(automaton, budget)))
      EXPECT_TRUE(simulate(automaton, must(parseWord(printWord(*word), automaton))));
    else
      expectWords(sampler, automaton, [](const Word &) { return false; });
  });
}

/// Plays the moves, the loop five times, and expects that each applies and that they read the word.
void expectRunOn(const Automaton &automaton, const MoveRun &run, const Word &word) {
  std::vector<size_t> moves = run.stem;
  std::vector<std::string> letters = word.stem;
  for (int round = 0; round < 5; ++round)
    llvm::append_range(moves, run.loop);
  while (!word.loop.empty() && letters.size() < moves.size())
    llvm::append_range(letters, word.loop);

  llvm::SmallVector<StateId> states = automaton.initial;
  std::vector<SymbolId> stack;
  size_t read = 0;
  for (size_t number : moves) {
    const Transition &move = automaton.transitions[number];
    ASSERT_TRUE(llvm::is_contained(states, move.source));
    ASSERT_TRUE(move.appliesTo(stack.empty() ? SymbolId() : stack.back()));
    if (move.letter) {
      ASSERT_LT(read, letters.size());
      ASSERT_EQ(move.letter, automaton.findLetter(letters[read++]));
    }
    if (move.pops && !stack.empty())
      stack.pop_back();
    llvm::append_range(stack, move.pushed);
    states = {move.target};
  }
  if (word.loop.empty())
    EXPECT_TRUE(read == letters.size() && llvm::any_of(states, [&](StateId state) {
                  return automaton.states[state].isFinal();
                }));
  else
    EXPECT_GE(read, 5U);
}

TEST(Words, AnAcceptedWordHasARunThatReadsIt) {
  forEachKind(allShapes, acceptances, 8, [](Sampler &sampler, Shape shape, const char *kind) {
    Automaton automaton = sampler.automaton(shape, kind, sampler.below(2) == 0);
    Budget budget;
    expectWords(sampler, automaton, [&](const Word &word) {
      std::optional<MoveRun> run = must(findAcceptingRun(automaton, word, budget));
      if (run)
        expectRunOn(automaton, *run, word);
      return run.has_value();
    });
  });
}

TEST(Determinize, KeepsTheWords) {
  forEachKind({Shape::Stackless, Shape::Visibly}, acceptances, 10,
              [](Sampler &sampler, Shape shape, const char *kind) {
                Automaton automaton = sampler.automaton(shape, kind, false, 3);
                Budget budget(100'000);
                if (std::optional<Automaton> result = ifDecided(determinize(automaton, budget))) {
                  EXPECT_TRUE(isDeterministic(*result));
                  expectSameWords(sampler, *result, automaton);
                }
              });
}

/// Follows one word lazily, so it copes with automata that are too large to list.
bool acceptsOnStair(StairVpa &automaton, const Word &word) {
  Automaton run;
  run.alphabet = automaton.alphabet();
  StateId state = automaton.initial();
  std::vector<SymbolId> stack;
  std::vector<std::pair<size_t, Priority>> positions;
  for (size_t at = 0; at < 600; ++at) {
    LetterId letter = run.findLetter(at < word.stem.size()
                                         ? word.stem[at]
                                         : word.loop[(at - word.stem.size()) % word.loop.size()]);
    Successor next = automaton.read(state, letter, stack.empty() ? SymbolId() : stack.back());
    if (run.alphabet[letter].kind == LetterKind::Call)
      stack.push_back(next.pushed);
    if (run.alphabet[letter].kind == LetterKind::Return && !stack.empty())
      stack.pop_back();
    state = next.target;
    positions.emplace_back(stack.size(), automaton.priority(state));
  }
  return recurringPriority(positions, true) % 2 == 0;
}

TEST(Determinize, LazyAutomataKeepTheWords) {
  forEachKind({Shape::Visibly}, infiniteAcceptances, 30,
              [](Sampler &sampler, Shape shape, const char *kind) {
                Automaton automaton = sampler.automaton(shape, kind, sampler.below(4) == 0, 6);
                Budget budget;
                std::unique_ptr<StairVpa> stair = must(asStairVpa(automaton, budget));
                expectWords(sampler, automaton,
                            [&](const Word &word) { return acceptsOnStair(*stair, word); });
              });
}

TEST(Convert, BuchiAndStairKeepTheWords) {
  forEachKind(allShapes, infiniteAcceptances, 8,
              [](Sampler &sampler, Shape shape, const char *kind) {
                Automaton automaton = sampler.automaton(shape, kind);
                Budget budget;
                expectSameWords(sampler, must(toBuchi(automaton, budget)), automaton);
                Automaton stair = must(toStair(automaton, budget));
                EXPECT_TRUE(stair.isStair && isDeterministic(stair));
                expectSameWords(sampler, stair, automaton);
              });
}

TEST(Boolean, ComplementAcceptsTheOtherWords) {
  forEachKind(allShapes, acceptances, 20, [](Sampler &sampler, Shape shape, const char *kind) {
    Automaton automaton = sampler.automaton(shape, kind);
    Budget budget;
    Automaton result = must(complement(automaton, budget));
    EXPECT_TRUE(isDeterministic(result));
    expectWords(sampler, result, [&](const Word &word) { return !isIn(automaton, word); });
  });
}

TEST(Boolean, UnionIntersectionAndInclusionAgreeWithMembership) {
  unsigned general = 0;
  forEachKind(allShapes, acceptances, 8, [&](Sampler &sampler, Shape shape, const char *kind) {
    Automaton first = sampler.automaton(shape, kind, true, 3);
    Automaton second = sampler.automaton(
        Shape(sampler.below(3)),
        kind == acceptances[0] ? kind : infiniteAcceptances[sampler.below(5)], true, 3);
    SCOPED_TRACE(printAutomaton(first) + printAutomaton(second));
    bool isDecidable = must(isInclusionDecidable(first, second));
    Budget budget, forProduct(20'000), forInclusion(isDecidable ? Budget::defaultSteps : 20'000);
    expectWords(sampler, must(unite(first, second, budget)),
                [&](const Word &word) { return isIn(first, word) || isIn(second, word); });
    if (std::optional<Automaton> product = ifDecided(intersect(first, second, forProduct)))
      expectWords(sampler, *product,
                  [&](const Word &word) { return isIn(first, word) && isIn(second, word); });
    auto difference = ifDecided(findDifference(first, second, forInclusion));
    ASSERT_TRUE(difference || !isDecidable);
    general += difference && !isDecidable;
    if (difference && *difference)
      EXPECT_TRUE(isIn(first, **difference) && !isIn(second, **difference));
    else if (difference)
      expectWords(sampler, first,
                  [&](const Word &word) { return isIn(first, word) && isIn(second, word); });
  });
  EXPECT_GT(general, 20U);
}

TEST(Boolean, AUnionWithAStairStillSeesInsideCalls) {
  Budget budget;
  Automaton either = must(unite(aut("calls c; returns r; initial s; accept stair buchi; state s;"
                                    "s -> s on c push A"),
                                aut("initial s; accept buchi; state t final;"
                                    "s -> t on c; t -> s on r"),
                                budget));
  EXPECT_TRUE(isIn(either, {{}, {"c", "r"}}));
}

TEST(Boolean, AWeakParityAutomatonNeedNotShowItsLeastPriorityAtTheSameTime) {
  Budget budget;
  Automaton odd = aut("initial s; accept buchi; state t final; s -> t on i push A; t -> s on i");
  Automaton even = aut("initial s; accept parity min even; state s priority 0; state t priority 2;"
                       "s -> t on i; t -> s on i");
  EXPECT_TRUE(must(findWord(must(intersect(odd, even, budget)), budget)));
}

TEST(Boolean, ComplementFillsOnlyTheGapsThatARunMeets) {
  std::string text =
      "calls c; returns r; internals i; initial up0; accept finite; state down0 final;";
  constexpr int depth = 300;
  for (int level = 0; level < depth; ++level)
    text += fmt::format("up{0} -> up{1} on c push S{0}; down{1} -> down{0} on r pop S{0};"
                        "up{1} -> down{1} on i;",
                        level, level + 1);
  Automaton automaton = aut(text);
  Budget budget(depth * depth);
  Automaton result = must(complement(automaton, budget));
  EXPECT_FALSE(isIn(result, {{"c", "c", "i", "r", "r"}, {}}));
  Sampler sampler(1);
  expectWords(sampler, result, [&](const Word &word) { return !isIn(automaton, word); });
}

TEST(Reduce, KeepsTheWordsAndNeverGrows) {
  forEachKind(allShapes, acceptances, 10, [](Sampler &sampler, Shape shape, const char *kind) {
    Automaton automaton = sampler.automaton(shape, kind, sampler.below(4) != 0);
    Budget budget;
    if (automaton.acceptance != Acceptance::Finite && sampler.below(2))
      automaton = must(toStair(automaton, budget));
    Automaton result = reduce(automaton, budget);
    EXPECT_LE(result.states.size(), automaton.states.size());
    EXPECT_TRUE(isDeterministic(result) || !isDeterministic(automaton));
    expectSameWords(sampler, result, automaton);
    if (shape != Shape::General && isDeterministic(automaton)) {
      EXPECT_FALSE(must(findDifference(result, automaton, budget)));
      EXPECT_FALSE(must(findDifference(automaton, result, budget)));
    }
  });
}

TEST(Reduce, MergesStatesThatNeverMeetTheSameSymbol) {
  Budget budget;
  Automaton result = reduce(aut("calls a b; returns x y; initial s; accept finite; state s final;"
                                "s -> p on a push A; s -> q on b push B;"
                                "p -> s on x pop A; q -> s on y pop B"),
                            budget);
  EXPECT_EQ(result.states.size(), 2U);
}

} // namespace
} // namespace caretaker
