#include "automata/Samples.h"

#include "automata/Boolean.h"
#include "automata/Complete.h"
#include "automata/Inclusion.h"
#include "automata/Priorities.h"
#include "simplify/Classification.h"
#include "simplify/Compare.h"
#include "simplify/Contrast.h"
#include "simplify/Index.h"
#include "simplify/Learner.h"
#include "simplify/Regularity.h"
#include "simplify/Simplify.h"
#include "simplify/Unstair.h"
#include "simplify/WeakForm.h"

namespace caretaker {
namespace {

constexpr uint64_t fewSteps = 200'000;
constexpr std::initializer_list<Shape> withStack = {Shape::Visibly, Shape::General};

/// On random words, and also exactly where that is cheap.
void expectEquivalent(Sampler &sampler, const Automaton &result, const Automaton &original) {
  expectSameWords(sampler, result, original);
  if (!must(isInclusionDecidable(result, original)))
    return;
  Budget budget(fewSteps);
  if (auto comparison = ifDecided(compare(result, original, Relation::Equals, budget)))
    EXPECT_FALSE(comparison->witness) << printWord(*comparison->witness) << '\n'
                                      << printAutomaton(original) << printAutomaton(result);
}

TEST(Index, KeepsTheWordsAndAgreesWithTheNestingOfCycles) {
  std::map<size_t, unsigned> counts;
  forEachKind(allShapes, {"parity min even"}, 25, [&](Sampler &sampler, Shape shape, auto kind) {
    Automaton automaton = sampler.automaton(shape, kind, true, 5);
    Budget budget(fewSteps);
    std::optional<Answer> answer = ifDecided(parityIndex(automaton, budget));
    if (!answer)
      return;
    EXPECT_TRUE(isDeterministic(*answer->automaton) && !answer->automaton->isStair);
    expectEquivalent(sampler, *answer->automaton, automaton);
    size_t count = countPriorities(*answer->automaton);
    ++counts[count];
    // Without a stack, the game and the nesting of cycles are two ways to one number.
    if (shape == Shape::Stackless) {
      Budget more;
      EXPECT_EQ(countPriorities(*must(stairIndex(automaton, more)).automaton), count);
      StairForm form = must(StairForm::of(automaton, more));
      EXPECT_TRUE(must(classify(form, std::max<size_t>(count, 2), more)));
    }
  });
  EXPECT_TRUE(counts[1] && counts[2] && counts[3]);
}

TEST(Index, OnTheStairKeepsTheWords) {
  forEachKind({Shape::Visibly}, infiniteAcceptances, 10,
              [](Sampler &sampler, Shape shape, auto kind) {
                Automaton automaton = sampler.automaton(shape, kind);
                Budget budget;
                Automaton result = *must(stairIndex(automaton, budget)).automaton;
                EXPECT_LE(countPriorities(result), countPriorities(automaton));
                expectEquivalent(sampler, result, automaton);
              });
}

TEST(Unstair, AgreesWithTheClassificationGame) {
  unsigned yes = 0, no = 0;
  forEachKind(withStack, {"stair buchi", "stair parity min even"}, 20,
              [&](Sampler &sampler, Shape shape, auto kind) {
                Automaton automaton = sampler.automaton(shape, kind, true, 3);
                SCOPED_TRACE(printAutomaton(automaton));
                Budget budget(fewSteps), forGame(fewSteps);
                std::optional<Answer> answer = ifDecided(unstair(automaton, budget));
                if (answer && answer->automaton) {
                  ++yes;
                  EXPECT_TRUE(isDeterministic(*answer->automaton) && !answer->automaton->isStair);
                  expectEquivalent(sampler, *answer->automaton, automaton);
                } else if (answer) {
                  ++no;
                  StairForm form = must(StairForm::of(automaton, forGame));
                  auto found = ifDecided(classify(form, 3, forGame));
                  EXPECT_FALSE(found && *found);
                }
              });
  EXPECT_GT(yes, 20U);
  EXPECT_GT(no, 5U);
}

TEST(Unstair, UndoesLemma7) {
  forEachKind({Shape::Visibly}, {"buchi", "parity min even"}, 15,
              [](Sampler &sampler, Shape shape, auto kind) {
                Automaton automaton = sampler.automaton(shape, kind, true, 3);
                Budget budget(fewSteps);
                if (auto answer = ifDecided(unstair(must(toStair(automaton, budget)), budget))) {
                  ASSERT_TRUE(answer->automaton) << printAutomaton(automaton) << answer->reason;
                  expectEquivalent(sampler, *answer->automaton, automaton);
                }
              });
}

TEST(WeakForm, KeepsTheWordsAndDependsOnlyOnThem) {
  forEachKind(allShapes, {"weak"}, 20, [](Sampler &sampler, Shape shape, auto kind) {
    Automaton automaton = sampler.automaton(shape, kind, true, 6);
    Budget budget;
    Automaton form = *must(weakNormalForm(automaton, budget)).automaton;
    expectEquivalent(sampler, form, automaton);

    // Showing each change of acceptance one move late keeps the infinite words only.
    Automaton late = automaton;
    size_t size = automaton.states.size();
    for (const Automaton::State &state : automaton.states)
      late.states.add({state.name + "'", 1 - state.priority});
    for (Transition &move : late.transitions)
      if (automaton.states[move.source].priority != automaton.states[move.target].priority)
        move.target = StateId(size + move.target.index());
    for (Transition move : automaton.transitions) {
      move.source = StateId(size + move.source.index());
      late.transitions.push_back(move);
    }
    late.acceptance = Acceptance::Buchi;
    Automaton other = *must(weakNormalForm(late, budget)).automaton;
    form.acceptance = other.acceptance = Acceptance::Finite;
    expectEquivalent(sampler, other, form);
  });
}

TEST(Regularity, GivesTheSameWordsWithoutAStack) {
  unsigned yes = 0;
  forEachKind(withStack, acceptances, 10, [&](Sampler &sampler, Shape shape, auto kind) {
    Automaton automaton = sampler.automaton(shape, kind, true, 3);
    SCOPED_TRACE(printAutomaton(automaton));
    bool isExact = shape == Shape::Visibly && automaton.acceptance <= Acceptance::Weak;
    Budget budget(isExact ? Budget::defaultSteps : fewSteps);
    std::optional<Answer> answer = ifDecided(removeStack(automaton, budget));
    ASSERT_TRUE(answer || !isExact);
    if (!answer || !answer->automaton)
      return;
    ++yes;
    EXPECT_FALSE(answer->automaton->usesStack());
    expectEquivalent(sampler, *answer->automaton, automaton);
  });
  EXPECT_GT(yes, 20U);
}

TEST(Regularity, APumpSaysWhatTheAutomatonDoes) {
  unsigned pumps = 0;
  forEachKind(withStack, {"finite"}, 60, [&](Sampler &sampler, Shape shape, auto kind) {
    Automaton automaton = sampler.automaton(shape, kind);
    SCOPED_TRACE(printAutomaton(automaton));
    Budget budget(fewSteps);
    auto learnt = ifDecided(learnWithoutStack(must(complete(automaton, budget)), budget));
    const Pump *pump = learnt ? std::get_if<Pump>(&*learnt) : nullptr;
    pumps += pump != nullptr;
    for (size_t k = 0; pump && k < 3; ++k)
      for (size_t n = 0; n < 3; ++n) {
        Word word;
        for (auto [part, times] : {std::pair(&pump->x, size_t{1}),
                                   {&pump->y, k + n * pump->period},
                                   {&pump->z, 1},
                                   {&pump->v, k},
                                   {&pump->t, 1}})
          for (; times > 0; --times)
            for (LetterId letter : *part)
              word.stem.push_back(automaton.alphabet[letter].name);
        EXPECT_EQ(simulate(automaton, word), (pump->balanced == 0) == (n == 0)) << printWord(word);
      }
  });
  EXPECT_GT(pumps, 20U);
}

TEST(Regularity, AContrastSaysWhatTheAutomatonAccepts) {
  unsigned contrasts = 0;
  forEachKind(withStack, {"buchi"}, 40, [&](Sampler &sampler, Shape shape, auto kind) {
    Budget budget(5 * fewSteps);
    Automaton automaton = must(complete(sampler.automaton(shape, kind, true, 3), budget));
    SCOPED_TRACE(printAutomaton(automaton));
    auto learnt = ifDecided(learnWithoutStack(automaton, budget));
    if (!learnt || !std::holds_alternative<Pump>(*learnt))
      return;
    auto found = ifDecided(findContrast(automaton, std::get<Pump>(*learnt), budget));
    if (!found || !*found)
      return;
    ++contrasts;
    const auto &[pump, loop, repeats, acceptsBalanced] = **found;
    size_t k = 4 + sampler.below(5);
    for (size_t n : {0, 3}) {
      Word word;
      auto add = [&](const Letters &part, size_t times, bool isInLoop) {
        for (; times > 0; --times)
          for (LetterId letter : part)
            (isInLoop ? word.loop : word.stem).push_back(automaton.alphabet[letter].name);
      };
      add(pump.x, 1, false);
      add(pump.y, k + n * pump.period, repeats);
      add(pump.z, 1, repeats);
      add(pump.v, k, repeats);
      add(pump.t, 1, repeats);
      add(loop, 1, true);
      Budget more;
      EXPECT_EQ(must(accepts(automaton, word, more)), acceptsBalanced == (n == 0));
    }
  });
  EXPECT_GT(contrasts, 10U);
}

TEST(Compare, ProvesAnAutomatonEqualToOneThatPushesTwiceAsMuch) {
  forEachKind({Shape::General}, {"finite", "weak", "buchi"}, 6,
              [](Sampler &sampler, Shape shape, auto kind) {
                Automaton automaton = sampler.automaton(shape, kind, true, 2), padded = automaton;
                SCOPED_TRACE(printAutomaton(automaton));
                SymbolId pad = padded.symbols.add("Pad");
                for (Transition &move : padded.transitions)
                  for (SymbolId symbol : std::exchange(move.pushed, {}))
                    move.pushed.append({pad, symbol});
                for (StateId state : padded.states.ids())
                  padded.transitions.push_back({state, state, {}, pad, true, {}});
                Budget budget(10 * fewSteps);
                auto result = ifDecided(compare(automaton, padded, Relation::Equals, budget));
                ASSERT_TRUE(result);
                EXPECT_FALSE(result->witness);
                auto words = ifDecided(counterexamples(*result, Relation::Equals, budget));
                ASSERT_TRUE(words);
                EXPECT_FALSE(must(findWord(*words, budget)));
              });
}

TEST(Simplify, AndEveryConversionKeepTheWords) {
  forEachKind(allShapes, infiniteAcceptances, 3, [](Sampler &sampler, Shape shape, auto kind) {
    Automaton automaton =
        sampler.automaton(shape, kind, shape == Shape::General || sampler.below(4), 3);
    SCOPED_TRACE(printAutomaton(automaton));
    Budget budget(fewSteps);
    expectSameWords(sampler, must(simplify(automaton, budget)), automaton);
    for (auto [acceptance, isStair] : {std::pair(Acceptance::Weak, false),
                                       {Acceptance::Buchi, false},
                                       {Acceptance::Buchi, true},
                                       {Acceptance::Parity, false},
                                       {Acceptance::Parity, true}}) {
      Budget part(fewSteps / 4);
      std::optional<Answer> answer = ifDecided(convert(automaton, acceptance, isStair, part));
      if (!answer || !answer->automaton)
        continue;
      EXPECT_TRUE(answer->automaton->acceptance == acceptance &&
                  answer->automaton->isStair == isStair);
      expectSameWords(sampler, *answer->automaton, automaton);
    }
  });
}

} // namespace
} // namespace caretaker
