#include "higher/rounds/ParameterGame.h"

#include "higher/Generator.h"
#include "higher/LevelArena.h"
#include "higher/LevelGame.h"
#include "higher/RandomMachines.h"
#include "higher/rounds/RunAhead.h"
#include "higher/rounds/VerifyRounds.h"

namespace caretaker {
namespace {

/// Each state either moves blindly or by cases on the top, so the generator is deterministic.
StackMachine randomGenerator(Dice &dice, unsigned level, unsigned states) {
  std::string text = fmt::format("level {}\ninitial q0\nx -> x emit p0\ny -> y emit p1\n", level);
  for (unsigned state = 0; state < states; ++state) {
    std::vector<std::string> tests{""};
    if (!dice.oneIn(3))
      tests = {" pop A", dice.oneIn(3) ? " top B" : " pop B", " top _"};
    for (const std::string &test : tests) {
      text += fmt::format("q{} -> q{}{}", state, dice.below(states), test);
      if (dice.oneIn(2))
        text += fmt::format(" emit p{}", dice.below(2));
      if (dice.oneIn(test.empty() ? 2 : 4))
        text += fmt::format(" push {}{}", "AB"[dice.below(2)], dice.oneIn(3) ? " A" : "");
      if (level > 1 && dice.oneIn(2))
        text += fmt::format(" {} {}", dice.oneIn(test.empty() ? 8 : 2) ? "drop" : "copy",
                            2 + dice.below(level - 1));
      text += "\n";
    }
  }
  return machineOf(text);
}

bool isEndless(const StackMachine &generator) {
  Budget budget;
  return !llvm::errorToBool(requireEndless(generator, budget));
}

StackMachine endlessGenerator(Dice &dice, unsigned level) {
  while (true)
    if (StackMachine generator = randomGenerator(dice, level, 2 + dice.below(4));
        isEndless(generator))
      return generator;
}

/// p1 at the triangular numbers. Its segments need tables.
StackMachine triangles() {
  return machineOf("level 2\ninitial mark\nx -> x emit p0\nmark -> gap emit p1 copy 2\n"
                   "gap -> gap emit p0 pop N\ngap -> grow top _ drop 2\ngrow -> mark push N");
}

/// For n = 1, 2, ...: n, n-1, ... 0 times p0, each followed by p1. It pops level 2 beneath level 3.
StackMachine staircases() {
  return machineOf(
      "level 3\ninitial grow\ngrow -> row push N\nrow -> work copy 3\n"
      "work -> gap copy 2\ngap -> gap emit p0 pop N\ngap -> less emit p1 top _ drop 2\n"
      "less -> work pop N\nless -> grow top _ drop 3");
}

/// Inputs and outputs often do not matter, so that the parameter does.
RoundCondition randomCondition(Dice &dice, unsigned states) {
  RoundCondition condition{{{"p0", "p1"}, {"x0", "x1"}, {"y0", "y1"}}, {}, {}};
  for (unsigned state = 0; state < states; ++state) {
    condition.priorities.add(dice.below(4));
    auto &successors = condition.successors.emplace_back();
    for (size_t letter = 0; letter < 8; ++letter)
      successors.add(letter % 4 == 0 || dice.oneIn(4) ? StateId(dice.below(states))
                                                      : successors.back());
  }
  return condition;
}

/// The game of the proof of Theorem 4: generator, Adam and Eve move in turn.
StackMachine productGame(const StackMachine &generator, const RoundCondition &condition) {
  StackMachine game = generator;
  game.states.assign(generator.states.size() * condition.size(), {"", Player::Eve, 9});
  game.moves.clear();
  auto at = [&](StateId state, StateId progress) {
    return StateId(progress.index() * generator.states.size() + state.index());
  };
  auto link = [&](StateId source, StateId target) {
    game.moves.emplace_back().source = source;
    return game.moves.back().target = target;
  };
  for (StateId progress : condition.priorities.ids())
    for (MachineMove move : generator.moves) {
      StateId target = move.target;
      move.source = at(move.source, progress);
      move.target = move.emit ? game.states.add({"", Player::Adam, condition.priorities[progress]})
                              : at(target, progress);
      game.moves.push_back(move);
      for (size_t input = 0; move.emit && input < 2; ++input) {
        StateId answer = link(move.target, game.states.add({"", Player::Eve, 9}));
        for (size_t output = 0; output < 2; ++output)
          link(answer, at(target, condition.successors[progress][condition.letters.round(
                                      move.emit.index(), input, output)]));
      }
    }
  return game;
}

/// The least priority that the condition sees in the second half of a play against a random
/// opponent.
Priority playAgainstChance(const StackMachine &generator, const RoundCondition &condition,
                           const Solved &solved, Dice &dice) {
  constexpr size_t rounds = 300;
  Budget budget;
  MachineRun strategy(*solved.strategy);
  auto turn = [&](Player player) -> size_t {
    size_t first = player == Player::Adam ? 0 : 2;
    LetterId emitted = must(strategy.next(budget));
    EXPECT_EQ(static_cast<bool>(emitted), player == solved.winner);
    if (emitted)
      return emitted.index() - first;
    size_t choice = dice.below(2);
    EXPECT_TRUE(strategy.read(LetterId(first + choice)));
    return choice;
  };
  StateId state(0);
  Priority least = noPriority;
  for (auto [round, letter] : llvm::enumerate(must(generatePrefix(generator, rounds, budget)))) {
    size_t input = turn(Player::Adam);
    size_t output = turn(Player::Eve);
    state = condition.successors[state][condition.letters.round(letter.index(), input, output)];
    if (round >= rounds / 2)
      least = std::min(least, condition.priorities[state]);
  }
  return least;
}

/// The same for a strategy in an arena, over moves in place of rounds.
Priority playAgainstChance(const StackMachine &arena, const Solved &solved, Dice &dice) {
  constexpr size_t moves = 1500;
  Budget budget;
  MachineRun strategy(*solved.strategy);
  HigherStack stack(arena.level);
  IdVector<StateId, std::vector<uint32_t>> leaving = arena.movesBySource();
  StateId state = arena.initial;
  Priority least = noPriority;
  for (size_t count = 0; count < moves; ++count) {
    LetterId move = must(strategy.next(budget));
    EXPECT_EQ(static_cast<bool>(move), arena.states[state].owner == solved.winner);
    if (move) {
      EXPECT_TRUE(arena.moves[move.index()].source == state &&
                  stack.apply(arena.moves[move.index()]));
    } else {
      do
        move = LetterId(leaving[state][dice.below(leaving[state].size())]);
      while (!stack.apply(arena.moves[move.index()]));
      EXPECT_TRUE(strategy.read(move));
    }
    state = arena.moves[move.index()].target;
    if (count >= moves / 2)
      least = std::min(least, arena.states[state].priority);
  }
  return least;
}

TEST(Generator, IsEndlessJustIfItsRunIs) {
  size_t endless = 0, count = 300;
  for (unsigned seed = 0; seed < count; ++seed) {
    Dice dice(seed);
    StackMachine generator = randomGenerator(dice, 1 + seed % 3, 2 + seed % 4);
    // These small machines stop or fall silent early, if they ever do.
    HigherStack stack(generator.level);
    StateId state = generator.initial;
    size_t step = 0, lastEmit = 0;
    for (; step < 300; ++step) {
      auto move = llvm::find_if(generator.moves, [&](const MachineMove &move) {
        return move.source == state && stack.apply(move);
      });
      if (move == generator.moves.end())
        break;
      state = move->target;
      lastEmit = move->emit ? step : lastEmit;
    }
    endless += isEndless(generator);
    EXPECT_EQ(isEndless(generator), step == 300 && lastEmit > 150) << printStackMachine(generator);
  }
  EXPECT_GT(std::min(endless, count - endless), count / 5);
}

/// Words modulo their length and the weighted sum of their letters: a monoid that hides little.
class Checksums : public Monoid {
public:
  explicit Checksums(const StackMachine &generator) : generator(generator) {}
  EffectId effectOf(LabelId label) override {
    LetterId letter = generator.moves[label.index()].emit;
    return letter ? EffectId(2 * prime + letter.index()) : EffectId();
  }

private:
  /// An effect is the map x -> ax + b, written a * prime + b.
  EffectId product(EffectId first, EffectId second) override {
    uint32_t a = first.index() / prime, b = first.index() % prime;
    uint32_t c = second.index() / prime, d = second.index() % prime;
    return EffectId(a * c % prime * prime + (b * c + d) % prime);
  }

  static constexpr uint32_t prime = 5;
  const StackMachine &generator;
};

/// Runs a deterministic nested arena on real stacks.
class NestedRun {
public:
  explicit NestedRun(NestedArena &arena)
      : state(arena.initial()), arena(arena), tops(arena.levels()) {}

  LabelId step() {
    NestedMove move = arena.moves(state).front();
    state = move.target;
    if (move.kind == MoveKind::Push) {
      frames.push_back({move.saved, tops});
      tops[move.level - 1] = frames.size() - 1;
    } else if (move.kind == MoveKind::Pop) {
      auto &[saved, before] = frames[tops[move.level - 1]];
      std::copy_n(before.begin(), move.level, tops.begin());
      state = arena.resume(move.level, saved, move.exit);
    }
    return move.label;
  }

  StateId state;

private:
  NestedArena &arena;
  std::vector<size_t> tops;
  std::vector<std::pair<SymbolId, std::vector<size_t>>> frames;
};

TEST(Lookahead, ForetellsTheRun) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    StackMachine generator = seed == 0   ? triangles()
                             : seed == 1 ? staircases()
                                         : endlessGenerator(dice, 1 + seed % 4);
    SCOPED_TRACE(printStackMachine(generator));
    Budget budget;
    Checksums monoid(generator);
    std::unique_ptr<NestedArena> arena = makeLevelArena(generator);
    Lookahead lookahead(*arena, monoid, budget);
    Lookahead::Segments segments = must(lookahead.findSegments()).value();

    NestedRun run(lookahead.run()), plain(*arena);
    size_t nextSegment = 0;
    for (size_t step = 0; step < (seed < 2 ? 20'000 : 500); ++step) {
      EffectId foretold = lookahead.restOfSegment(run.state);
      if (std::optional<size_t> segment = lookahead.segmentAt(run.state)) {
        ASSERT_EQ(*segment, nextSegment);
        nextSegment = *segment + 1 < segments.effects.size() ? *segment + 1 : segments.loopStart;
        foretold = segments.effects[*segment];
      }
      LabelId label = run.step();
      ASSERT_EQ(label, plain.step());
      ASSERT_EQ(foretold, monoid.join(label ? monoid.effectOf(label) : EffectId(),
                                      lookahead.restOfSegment(run.state)));
    }
  }
}

TEST(ParameterGame, AgreesWithLevelReductionAndItsStrategiesWin) {
  size_t games = 150, compared = 0, verified = 0, wonByEve = 0;
  for (unsigned seed = 0; seed < games; ++seed) {
    Dice dice(seed);
    StackMachine generator = seed % 5 == 0    ? triangles()
                             : seed % 25 == 1 ? staircases()
                                              : endlessGenerator(dice, 1 + seed % 3);
    RoundCondition condition = randomCondition(dice, 2 + dice.below(3));
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, printStackMachine(generator)));
    Budget budget;
    Solved solved = must(solveParameterGame(generator, condition, {budget, true}));
    wonByEve += solved.winner == Player::Eve;
    EXPECT_EQ(solved.strategy->level, generator.level);
    EXPECT_EQ(favouredBy(playAgainstChance(generator, condition, solved, dice)), solved.winner);
    Budget checking(200'000);
    if (auto lost = llvm::expectedToStdOptional(
            findLostRounds(generator, condition, *solved.strategy, {checking}))) {
      ++verified;
      EXPECT_FALSE(*lost);
    }

    Budget small(200'000);
    StackMachine product = productGame(generator, condition);
    if (std::optional<Solved> reduced =
            llvm::expectedToStdOptional(solveLevelGame(product, {small, true}))) {
      EXPECT_EQ(favouredBy(playAgainstChance(product, *reduced, dice)), reduced->winner);
      ++compared;
      EXPECT_EQ(solved.winner, reduced->winner);
    }
  }
  EXPECT_GT(std::min(compared, verified), games * 4 / 5);
  EXPECT_GT(std::min(wonByEve, games - wonByEve), games / 4);
}

TEST(ParameterGame, IsTheSameWithTheGeneratorAhead) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    StackMachine generator = seed % 3 == 0 ? triangles() : endlessGenerator(dice, 1 + seed % 2);
    RoundCondition condition = randomCondition(dice, 2 + dice.below(2));
    Budget budget;
    Rounds ahead = must(runAhead(generator, condition, generatorLeads[0], budget));
    Solved solved = must(solveParameterGame(ahead.generator, ahead.condition, {budget, true}));
    EXPECT_EQ(solved.winner, must(solveParameterGame(generator, condition, {budget})).winner);
    EXPECT_EQ(favouredBy(playAgainstChance(generator, condition, solved, dice)), solved.winner);
    EXPECT_FALSE(must(findLostRounds(generator, condition, *solved.strategy, {budget}))) << seed;
  }
}

} // namespace
} // namespace caretaker
