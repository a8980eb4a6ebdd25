#include "games/Solve.h"
#include "games/CheckStrategy.h"
#include "games/Oracles.h"

#include <gtest/gtest.h>

namespace caretaker {
namespace {

constexpr Condition winningConditions[] = {Condition::Safety,  Condition::Reachability,
                                           Condition::Parity,  Condition::StairParity,
                                           Condition::Bounded, Condition::Unbounded};

/// Makes the states that end a play rare.
ListedArena arenaFor(Condition condition, std::mt19937 &random, unsigned states,
                     unsigned priorities) {
  ListedArena arena = randomArena(random, states, 1 + random() % 2, priorities);
  if (condition == Condition::Safety || condition == Condition::Reachability)
    for (ListedArena::State &state : arena.states)
      state.priority = (random() % 6 == 0) == (condition == Condition::Safety);
  return arena;
}

bool wins(Arena &arena, Condition condition, Strategy &strategy) {
  Budget budget;
  return !llvm::cantFail(findLostPlay(arena, condition, strategy, budget));
}

TEST(Solve, AgreesWithTheGameOfAllClaims) {
  std::mt19937 random(1);
  for (Condition condition : winningConditions) {
    unsigned wonByEve = 0;
    for (unsigned round = 0; round < 300; ++round) {
      ListedArena arena = condition == Condition::Parity
                              ? arenaFor(condition, random, 2 + round % 2, 3 - round % 2)
                              : arenaFor(condition, random, 2 + round % 4, 4);
      Budget budget;
      Player winner = llvm::cantFail(solveGame(arena, condition, budget))->player();
      ASSERT_EQ(winner, solveNaively(naiveClaimGame(arena, condition))[0])
          << int(condition) << ' ' << round;
      wonByEve += winner == Player::Eve;
    }
    EXPECT_GT(wonByEve, 30U);
    EXPECT_LT(wonByEve, 270U);
  }
}

TEST(Solve, StrategiesPassTheCheck) {
  std::mt19937 random(2);
  for (Condition condition : winningConditions)
    for (unsigned round = 0; round < 500; ++round) {
      ListedArena arena = arenaFor(condition, random, 2 + round % 15, 5);
      for (bool permissive : {false, true}) {
        Budget budget;
        auto strategy = llvm::cantFail(solveGame(arena, condition, budget, {permissive}));
        ASSERT_TRUE(wins(arena, condition, *strategy)) << int(condition) << ' ' << round;
      }
    }
}

/// Allows every move.
struct Indifferent final : Strategy {
  explicit Indifferent(Player side) : side(side) {}
  Player player() const override { return side; }
  MemoryId initial() override { return MemoryId(0); }
  Step follow(StateId, MemoryId memory, const Move &, MemoryId) override {
    return {memory, memory};
  }
  Player side;
};

TEST(CheckStrategy, DecidesGamesInWhichOnlyTheOpponentChooses) {
  std::mt19937 random(3);
  for (Condition condition : winningConditions)
    for (unsigned round = 0; round < 400; ++round) {
      ListedArena arena = arenaFor(condition, random, 2 + round % 6, 4);
      Indifferent strategy(static_cast<Player>(random() % 2));
      for (ListedArena::State &state : arena.states) {
        bool onlyPops = llvm::all_of(state.moves, [](Move m) { return m.kind == MoveKind::Pop; });
        if (state.moves.size() > 1 &&
            !(onlyPops && state.moves[0].symbol != state.moves[1].symbol &&
              state.moves.size() == 2))
          state.owner = opponent(strategy.side);
      }
      Budget budget;
      ASSERT_EQ(wins(arena, condition, strategy),
                llvm::cantFail(solveGame(arena, condition, budget))->player() == strategy.side)
          << int(condition) << ' ' << round;
    }
}

/// Adds states that build the stack and go to `state`, and makes the first of them initial.
ListedArena startingAt(ListedArena arena, StateId state, llvm::ArrayRef<SymbolId> stack) {
  StateId moved = arena.states.add(arena.states[StateId(0)]);
  for (ListedArena::State &other : arena.states)
    for (Move &move : other.moves)
      move.target = move.target == StateId(0) ? moved : move.target;
  state = state == StateId(0) ? moved : state;
  for (SymbolId symbol : llvm::reverse(stack))
    state = arena.states.add({Player::Eve, 0, {{MoveKind::Push, state, symbol}}});
  arena.states[StateId(0)] = {Player::Eve, 0, {{MoveKind::Internal, state}}};
  return arena;
}

/// In the arenas a state of odd priority only loops, so all conditions on priorities mean safety.
void expectExactlyTheWinningMoves(Condition condition) {
  std::mt19937 random(4);
  unsigned refusals = 0;
  for (unsigned round = 0; round < 400; ++round) {
    ListedArena arena = arenaFor(Condition::Safety, random, 3 + round % 6, 2);
    for (StateId state : arena.states.ids())
      if (arena.priority(state) == 1)
        arena.states[state].moves = {{MoveKind::Internal, state}};
    Budget budget;
    auto strategy = llvm::cantFail(solveGame(arena, condition, budget, {.permissive = true}));
    StateId state = arena.initial();
    MemoryId memory = strategy->initial();
    std::vector<SymbolId> stack;
    std::vector<MemoryId> saved;
    for (unsigned turn = 0; turn < 12 && strategy->player() == Player::Eve; ++turn) {
      llvm::SmallVector<Move> moves;
      arena.moves(state, moves);
      arena.pops(state, stack.empty() ? SymbolId() : stack.back(), moves);
      if (moves.empty())
        break;
      Move move = moves[random() % moves.size()];
      Strategy::Step step =
          strategy->follow(state, memory, move, saved.empty() ? MemoryId() : saved.back());
      std::vector<SymbolId> next = stack;
      if (move.kind == MoveKind::Push)
        next.push_back(move.symbol);
      else if (move.kind == MoveKind::Pop && !next.empty())
        next.pop_back();
      ListedArena rest = startingAt(arena, move.target, next);
      ASSERT_EQ(bool(step), llvm::cantFail(solveGame(rest, Condition::Safety, budget))->player() ==
                                Player::Eve);
      refusals += !step;
      if (!step)
        continue;
      saved.resize(next.size(), step.saved);
      std::tie(state, memory, stack) = std::tie(move.target, step.memory, next);
    }
  }
  EXPECT_GT(refusals, 50U);
}

TEST(Solve, SafetyAllowsExactlyTheWinningMoves) { expectExactlyTheWinningMoves(Condition::Safety); }

TEST(Solve, PermissiveEveKeepsEveryWinningMoveIfNothingIsPutOff) {
  expectExactlyTheWinningMoves(Condition::StairParity);
  expectExactlyTheWinningMoves(Condition::Parity);
}

TEST(Solve, PermissiveEveStepsInOnlyAgainstEndlessDelay) {
  // A loop calls a function, in which Eve goes on to one of three exits. After the first the loop
  // goes round with its obligation open; the second meets it; the third ends the program.
  auto go = [](unsigned to) { return Move{MoveKind::Internal, StateId(to)}; };
  auto pop = [](unsigned to) { return Move{MoveKind::Pop, StateId(to), SymbolId(0)}; };
  ListedArena arena;
  arena.states = {{Player::Adam, 1, {{MoveKind::Push, StateId(1), SymbolId(0)}}},
                  {Player::Eve, 1, {go(2), go(3), go(4)}},
                  {Player::Adam, 1, {pop(0)}},
                  {Player::Adam, 1, {pop(5)}},
                  {Player::Adam, 1, {pop(6)}},
                  {Player::Adam, 0, {go(0)}},
                  {Player::Adam, 0, {go(6)}}};
  Budget budget;
  auto strategy = llvm::cantFail(solveGame(arena, Condition::StairParity, budget, {true}));
  MemoryId claim =
      strategy->follow(StateId(0), strategy->initial(), arena.states[StateId(0)].moves[0], {})
          .memory;
  EXPECT_FALSE(strategy->follow(StateId(1), claim, go(2), {}));
  EXPECT_TRUE(strategy->follow(StateId(1), claim, go(3), {}));
  EXPECT_TRUE(strategy->follow(StateId(1), claim, go(4), {}));
}

TEST(Solve, RunningOutOfBudgetNeverGivesAWrongWinner) {
  std::mt19937 random(5);
  for (Condition condition : winningConditions)
    for (unsigned round = 0; round < 20; ++round) {
      ListedArena arena = arenaFor(condition, random, 8, 4);
      Budget ample;
      Player winner = llvm::cantFail(solveGame(arena, condition, ample, {true}))->player();
      Budget scarce(random() % (ample.spent() + 1));
      auto strategy = solveGame(arena, condition, scarce, {true});
      if (strategy) {
        EXPECT_EQ((*strategy)->player(), winner);
      } else {
        EXPECT_TRUE(strategy.errorIsA<Undecided>());
        llvm::consumeError(strategy.takeError());
      }
    }
}

} // namespace
} // namespace caretaker
