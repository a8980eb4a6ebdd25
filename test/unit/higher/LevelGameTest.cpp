#include "higher/LevelGame.h"

#include "higher/Generator.h"
#include "higher/LevelArena.h"
#include "higher/PlainArena.h"
#include "higher/RandomMachines.h"
#include "higher/nested/VerifyNested.h"

#include <fmt/ranges.h>

namespace caretaker {
namespace {

/// Enough for nearly all of the random games, and quick to run out on the rest.
constexpr uint64_t stepsPerGame = 300'000;

std::optional<Solved> trySolve(const StackMachine &arena, bool wantsStrategy = false) {
  Budget budget(stepsPerGame);
  return llvm::expectedToStdOptional(solveLevelGame(arena, {budget, wantsStrategy}));
}

std::optional<Player> winnerOfUnfolding(const StackMachine &arena) {
  return solveUnfolding(PlainConfiguration::initial(arena), 150,
                        [&](const PlainConfiguration &at, std::vector<PlainConfiguration> &out) {
                          for (auto &[index, next] : at.successors(arena))
                            out.push_back(next);
                          const StackMachine::State &state = arena.states[at.state];
                          return std::pair(state.owner, state.priority);
                        });
}

/// The arena and a strategy, side by side.
struct Match {
  PlainConfiguration game;
  PlainConfiguration memory;
  std::string key() const { return game.key() + memory.key(); }
};

/// Whether the opponent beats the strategy within the first configurations.
bool isBeaten(const StackMachine &arena, const Solved &solved) {
  const StackMachine &strategy = *solved.strategy;
  Player rival = opponent(solved.winner);
  auto expand = [&](Match at, std::vector<Match> &out) {
    auto replies = at.memory.successors(strategy);
    while (replies.size() == 1 && !strategy.moves[replies[0].first].on &&
           !strategy.moves[replies[0].first].emit)
      replies = PlainConfiguration(replies[0].second).successors(strategy);
    const StackMachine::State &state = arena.states[at.game.state];
    bool isOwn = state.owner == solved.winner;
    for (auto &[index, next] : at.game.successors(arena)) {
      size_t before = out.size();
      for (auto &[reply, memory] : replies)
        if ((isOwn ? strategy.moves[reply].emit : strategy.moves[reply].on) == LetterId(index))
          out.push_back({next, memory});
      EXPECT_TRUE(isOwn || out.size() == before + 1) << "no answer to move " << index + 1;
    }
    EXPECT_TRUE(!isOwn || out.size() == 1);
    return std::pair(state.owner, state.priority);
  };
  Match start{PlainConfiguration::initial(arena), PlainConfiguration::initial(strategy)};
  return solveUnfolding(start, 40, expand) == rival;
}

TEST(HigherStack, AgreesWithNestedLists) {
  Dice dice(1);
  size_t uncopies = 0;
  for (unsigned round = 0; round < 150; ++round) {
    unsigned level = 1 + round % 4;
    StackMachine machine = randomArena(dice, level, 12, true);
    HigherStack stack(level);
    PlainStack plain = PlainStack::empty(level);
    for (unsigned step = 0; step < 100 && stack.size() < 200; ++step) {
      const MachineMove &move = machine.moves[dice.below(machine.moves.size())];
      std::optional<PlainStack> next = plain.after(move, level);
      ASSERT_EQ(stack.apply(move), next.has_value()) << machine.spell(move) << plain.key();
      uncopies += next && move.action == LevelAction::Uncopy;
      plain = next.value_or(plain);
    }
  }
  EXPECT_GT(uncopies, 20U);
}

TEST(LevelGame, AgreesWithThePushdownSolverAtLevelOne) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    StackMachine arena = randomArena(dice, 1, 3 + seed % 6, false);
    EXPECT_EQ(trySolve(arena).value().winner, solvePlainly(arena, Condition::Parity))
        << describe(arena);
  }
}

TEST(LevelGame, AgreesWithItsDualAndWithUnfoldings) {
  size_t games = 400, solved = 0, unfolded = 0, wonByEve = 0;
  for (unsigned seed = 0; seed < games; ++seed) {
    Dice dice(seed);
    StackMachine arena = randomArena(dice, 2 + seed % 2, 3 + seed % 5, seed % 4 < 2);
    SCOPED_TRACE(describe(arena));
    StackMachine dual = arena;
    for (StackMachine::State &state : dual.states)
      state = {state.name, opponent(state.owner), state.priority + 1};
    std::optional<Solved> answer = trySolve(arena), dualAnswer = trySolve(dual);
    if (!answer || !dualAnswer)
      continue;
    ++solved;
    wonByEve += answer->winner == Player::Eve;
    EXPECT_EQ(answer->winner, opponent(dualAnswer->winner));
    if (std::optional<Player> winner = winnerOfUnfolding(arena)) {
      ++unfolded;
      EXPECT_EQ(answer->winner, *winner);
    }
  }
  EXPECT_GT(solved, games * 9 / 10);
  EXPECT_GT(unfolded, games / 2);
  EXPECT_GT(std::min(wonByEve, solved - wonByEve), games / 4);
}

TEST(LevelGame, StrategiesAnswerEveryMoveAndAreNotBeaten) {
  size_t games = 200, checked = 0;
  for (unsigned seed = 0; seed < games; ++seed) {
    Dice dice(1000 + seed);
    StackMachine arena = randomArena(dice, 1 + seed % 3, 3 + seed % 4, seed % 2 == 0);
    SCOPED_TRACE(describe(arena));
    if (std::optional<Solved> solved = trySolve(arena, true)) {
      ++checked;
      EXPECT_EQ(solved->strategy->level, arena.level);
      EXPECT_FALSE(isBeaten(arena, *solved));
    }
  }
  EXPECT_GT(checked, games * 9 / 10);
}

std::optional<bool> passesCheck(const StackMachine &arena, const StackMachine &strategy) {
  Budget budget(stepsPerGame);
  auto lost = llvm::expectedToStdOptional(
      findLostPlay(*makeLevelArena(arena), strategy.letters, strategy, {budget}));
  return lost ? std::optional(!*lost) : std::nullopt;
}

/// With other priorities the strategy still keeps step, but may lose.
TEST(VerifyNested, PassesTheWinnersStrategyAndNoneThatIsBeaten) {
  size_t games = 200, passed = 0, refused = 0;
  for (unsigned seed = 0; seed < games; ++seed) {
    Dice dice(2000 + seed);
    StackMachine arena = randomArena(dice, 1 + seed % 3, 3 + seed % 4, seed % 2 == 0);
    SCOPED_TRACE(describe(arena));
    std::optional<Solved> solved = trySolve(arena, true);
    if (!solved)
      continue;
    std::optional<bool> passes = passesCheck(arena, *solved->strategy);
    EXPECT_NE(passes, false);
    passed += passes == true;

    for (StackMachine::State &state : arena.states)
      state.priority = dice.below(4);
    passes = passesCheck(arena, *solved->strategy);
    refused += passes == false;
    if (passes == true) {
      EXPECT_FALSE(isBeaten(arena, *solved));
      EXPECT_EQ(trySolve(arena).value_or(*solved).winner, solved->winner);
    }
  }
  EXPECT_GT(passed, games * 9 / 10);
  EXPECT_GT(refused, games / 10);
}

/// A play that is one fixed row of moves is won just if they all apply.
TEST(LevelGame, FollowsLongRowsOfOperations) {
  size_t uncopies = 0, refusals = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    Dice dice(seed);
    unsigned level = 2 + seed % 3;
    StackMachine pool = randomArena(dice, level, 30, true), row = pool;
    row.moves.clear();
    row.states.assign(1, {"", Player::Eve, 0});
    row.initial = StateId(0);
    PlainStack stack = PlainStack::empty(level);
    bool applies = true;
    while (applies && row.moves.size() < 25) {
      MachineMove move = pool.moves[dice.below(pool.moves.size())];
      std::optional<PlainStack> next = stack.after(move, level);
      bool isUncopy = move.action == LevelAction::Uncopy;
      if (!next && !(isUncopy && row.moves.size() > 12 && dice.oneIn(4)))
        continue;
      applies = next.has_value();
      (applies ? uncopies : refusals) += isUncopy;
      stack = next.value_or(stack);
      move.source = StateId(row.moves.size());
      move.target = row.states.add({"", Player::Eve, 0});
      row.moves.push_back(move);
    }
    row.states.back().owner = Player::Adam;
    EXPECT_EQ(trySolve(row).value().winner, applies ? Player::Eve : Player::Adam) << seed;
  }
  EXPECT_GT(std::min(uncopies, refusals), 20U);
}

TEST(LevelGame, RegionsAgreeWithSolvingEachConfiguration) {
  size_t wonByEve = 0, asked = 0;
  for (unsigned seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    StackMachine arena = randomArena(dice, 1 + seed % 2, 4, seed % 4 == 1);
    Budget budget(stepsPerGame);
    std::optional<StackMachine> regions = llvm::expectedToStdOptional(
        solveAllConfigurations(arena, std::vector<std::string>(arena.moves.size()), {budget}));
    for (unsigned round = 0; regions && round < 5; ++round, ++asked) {
      Budget running;
      MachineRun run(*regions);
      auto tell = [&](const std::string &name) {
        EXPECT_FALSE(must(run.next(running)));
        return run.read(LetterId(llvm::find(regions->letters, name) - regions->letters.begin()));
      };
      HigherStack stack(arena.level);
      for (unsigned step = dice.below(8); step-- > 0;) {
        std::string symbol = arena.symbols[SymbolId(dice.below(arena.symbols.size()))];
        std::string clause = arena.level > 1 && dice.oneIn(3) ? "copy 2"
                             : dice.oneIn(3)                  ? "pop " + symbol
                                                              : "push " + symbol;
        std::string known = fmt::format("{}", fmt::join(arena.symbols, " "));
        MachineMove move =
            machineOf(fmt::format("level 2\ninitial q\nq -> q push {}\nq -> q {}", known, clause))
                .moves.back();
        ASSERT_EQ(tell(clause.replace(clause.find(' '), 1, ":")), stack.apply(move));
      }
      std::string state = arena.states[StateId(dice.below(arena.states.size()))].name;
      ASSERT_TRUE(tell("at:" + state));
      StackMachine moved = arena;
      ASSERT_FALSE(startAt(moved, SourceText("--from", state + stack.spell(arena))));
      Player winner = trySolve(moved).value().winner;
      wonByEve += winner == Player::Eve;
      EXPECT_EQ(regions->letters[must(run.next(running))], nameOf(winner)) << describe(moved);
    }
  }
  EXPECT_GT(std::min(wonByEve, asked - wonByEve), 30U);
}

TEST(LevelGame, StartsInAnyConfiguration) {
  for (const char *stack : {"[[[]]]", "[[[A B] [] [B]] [[A]] [[] [A A]]]"}) {
    StackMachine arena = machineOf("level 3\ninitial q\nr -> q push A B");
    ASSERT_FALSE(startAt(arena, SourceText("--from", std::string("q ") + stack)));
    HigherStack built(3);
    for (const MachineMove &move : llvm::drop_begin(arena.moves))
      ASSERT_TRUE(built.apply(move));
    EXPECT_EQ(built.spell(arena), stack);
    EXPECT_EQ(arena.states[arena.moves.back().target].name, "q");
  }
}

} // namespace
} // namespace caretaker
