#include "games/RandomGames.h"
#include "games/Solve.h"
#include "games/machine/BuildMachine.h"
#include "games/machine/MachineText.h"
#include "games/machine/VerifyMachine.h"

#include <gtest/gtest.h>

#include <set>

namespace caretaker {
namespace {

constexpr const char *conditions[] = {"parity min even", "stair parity max even", "bounded",
                                      "unbounded"};

/// Builds a machine, stores it, and checks what was stored.
Machine storedMachine(TestGame &test, std::optional<Format> wanted) {
  const Game &game = *test.game;
  auto strategy = llvm::cantFail(solveGame(game.arena(), game.condition(), test.budget));
  llvm::Expected<BuiltMachine> built = buildMachine(game, *strategy, wanted, test.budget);
  if (!built) {
    ADD_FAILURE() << llvm::toString(built.takeError()) << '\n' << test.file.source->text().str();
    return {};
  }
  Machine machine = llvm::cantFail(parseMachine({"s", printMachine(built->machine)}));
  EXPECT_EQ(machine.player, strategy->player());
  EXPECT_FALSE(llvm::cantFail(findLostPlay(game, machine, test.budget)));
  EXPECT_EQ(built->explanation.empty(), !wanted || hasFormat(machine, *wanted));
  return machine;
}

/// Theorem 9 of Fridman 2010: a game of the format has a strategy of the format.
void expectFormat(GameShape shape, Format format, unsigned rounds) {
  std::mt19937 random(1);
  unsigned withStack = 0;
  for (unsigned round = 0; round < rounds; ++round) {
    shape.states = round % 5 == 0 && shape.symbols > 1 ? 2 + round % 3 : 3 + round % 7;
    TestGame test(round % 5 == 0 ? randomQuizText(random, shape, conditions[round % 2 ? 0 : 2])
                                 : randomGameText(random, shape, conditions[round % 4]));
    Machine machine = storedMachine(test, format);
    ASSERT_TRUE(hasFormat(machine, format)) << test.file.source->text().str();
    withStack += !hasFormat(machine, Format::Finite);
  }
  EXPECT_GT(withStack, rounds / 5);
}

TEST(Machine, RealtimeGamesHaveRealtimeStrategies) { expectFormat({}, Format::Realtime, 200); }

TEST(Machine, VisiblyGamesHaveVisiblyStrategies) {
  expectFormat({.isVisibly = true}, Format::Visibly, 200);
}

TEST(Machine, CounterGamesHaveCounterStrategies) {
  expectFormat({.symbols = 1}, Format::OneCounter, 400);
}

TEST(Machine, FiniteGamesHaveFiniteStrategies) {
  std::mt19937 random(2);
  for (unsigned round = 0; round < 50; ++round) {
    TestGame test(randomGameText(random, {6, 0}, "parity min even"));
    EXPECT_EQ(simplestFormat(storedMachine(test, std::nullopt)), Format::Finite);
  }
}

TEST(Machine, TheSimplestMachineWins) {
  std::mt19937 random(3);
  std::set<Format> formats;
  for (unsigned round = 0; round < 40; ++round) {
    TestGame quiz(
        randomQuizText(random, {2 + round % 3, 1 + round / 20, round % 2 == 0}, conditions[0]));
    formats.insert(simplestFormat(storedMachine(quiz, std::nullopt)));
  }
  for (unsigned round = 0; round < 150; ++round) {
    bool hasAutomaton = round % 3 == 0;
    TestGame test(hasAutomaton
                      ? randomGameText(random, {3, 0}, "automaton test.aut")
                      : randomGameText(random, {5, 2, round % 2 == 0}, conditions[round % 4]),
                  hasAutomaton ? randomPushdownAutomaton(random, round % 2) : "");
    formats.insert(simplestFormat(storedMachine(test, std::nullopt)));
  }
  EXPECT_GE(formats.size(), 4U);
}

TEST(Machine, SilentMovesFollowADeterministicAutomaton) {
  std::mt19937 random(4);
  unsigned withSilentMoves = 0;
  for (unsigned round = 0; round < 150; ++round) {
    TestGame test(randomGameText(random, {3, 0}, "automaton test.aut"),
                  randomPushdownAutomaton(random, round % 2));
    withSilentMoves += !hasFormat(storedMachine(test, Format::Pushdown), Format::Realtime);
  }
  EXPECT_GT(withSilentMoves, 10U);
}

TEST(Machine, NoMachineOfTheLoserPasses) {
  std::mt19937 random(5);
  unsigned refuted = 0;
  for (unsigned round = 0; round < 200; ++round) {
    std::string text = randomGameText(random, {4}, "parity min even");
    TestGame test(text);
    Machine machine = storedMachine(test, Format::Pushdown);
    // The same arena with other priorities.
    for (size_t at = 0; (at = text.find("priority ", at + 1)) != std::string::npos;)
      text[at + strlen("priority ")] = char('0' + random() % 4);
    TestGame other(text);
    const Game &game = *other.game;
    if (llvm::cantFail(solveGame(game.arena(), game.condition(), other.budget))->player() !=
        machine.player) {
      ASSERT_TRUE(llvm::cantFail(findLostPlay(game, machine, other.budget))) << text;
      ++refuted;
    }
  }
  EXPECT_GT(refuted, 30U);
}

} // namespace
} // namespace caretaker
