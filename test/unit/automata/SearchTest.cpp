#include "automata/Search.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace caretaker {
namespace {

const LabelId marked(1);
bool isMarked(const Move &move) { return move.label == marked; }

struct ListedSystem : PushdownSystem {
  std::vector<std::vector<Move>> from;

  explicit ListedSystem(size_t states) : from(states) {}
  void add(size_t source, MoveKind kind, size_t target, SymbolId symbol = {}, LabelId label = {},
           uint32_t cost = 1) {
    from[source].push_back({kind, StateId(target), symbol, label, cost});
  }
  StateId initial() override { return StateId(0); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    for (const Move &move : from[state.index()])
      if (move.kind != MoveKind::Pop)
        out.push_back(move);
  }
  bool mayPop(StateId) override { return true; }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    for (const Move &move : from[state.index()])
      if (move.kind == MoveKind::Pop && move.symbol == top)
        out.push_back(move);
  }
};

ListedSystem randomSystem(unsigned seed) {
  std::mt19937 random(seed);
  size_t states = 2 + random() % 5;
  ListedSystem system(states);
  for (size_t count = states + random() % (2 * states); count > 0; --count) {
    auto kind = static_cast<MoveKind>(std::min<size_t>(random() % 4, 2));
    SymbolId symbol(random() % 2);
    if (kind == MoveKind::Internal || (kind == MoveKind::Pop && random() % 4 == 0))
      symbol = {};
    size_t source = random() % states, target = random() % states;
    LabelId label(random() % 4);
    system.add(source, kind, target, symbol, label, random() % 4);
  }
  return system;
}

/// Cheapest costs between all states, by whether a marked move was taken, as plain fixed points.
struct Oracle {
  static constexpr uint64_t never = 1'000'000;
  using Table = std::vector<std::vector<std::array<uint64_t, 2>>>;
  const ListedSystem &system;
  size_t size = system.from.size();
  bool changed = false;

  Table identity() const {
    Table table(size, {size, {never, never}});
    for (size_t state = 0; state < size; ++state)
      table[state][state][0] = 0;
    return table;
  }
  void lower(uint64_t &cost, uint64_t to) {
    changed |= to < cost;
    cost = std::min(cost, to);
  }
  /// Closes under finished calls, internal moves and the moves that `allows`.
  Table close(const Table *inner, std::function<bool(const Move &)> allows, bool onlyPushesMark) {
    Table table = identity();
    const Table &calls = inner ? *inner : table;
    do {
      changed = false;
      for (size_t start = 0; start < size; ++start)
        for (size_t at = 0; at < size; ++at)
          for (bool seen : {false, true})
            for (const Move &move : system.from[at]) {
              uint64_t cost = table[start][at][seen] + move.cost;
              bool counts = isMarked(move) && (!onlyPushesMark || move.kind == MoveKind::Push);
              if (move.kind == MoveKind::Internal || allows(move))
                lower(table[start][move.target.index()][seen || counts], cost);
              if (move.kind != MoveKind::Push)
                continue;
              for (size_t exit = 0; exit < size; ++exit)
                for (bool inside : {false, true})
                  for (const Move &pop : system.from[exit])
                    if (pop.kind == MoveKind::Pop && pop.symbol == move.symbol)
                      lower(table[start][pop.target.index()]
                                 [seen || (!onlyPushesMark && (counts || inside || isMarked(pop)))],
                            cost + calls[move.target.index()][exit][inside] + pop.cost);
            }
    } while (changed);
    return table;
  }

  std::vector<uint64_t> costs = std::vector<uint64_t>(size, never);
  bool hasLasso = false;

  Oracle(const ListedSystem &system, bool growing) : system(system) {
    Table balanced = close(nullptr, [](const Move &) { return false; }, growing);
    Table bottom = close(
        &balanced, [](const Move &move) { return move.kind == MoveKind::Pop && !move.symbol; },
        growing);
    Table rising =
        close(&balanced, [](const Move &move) { return move.kind == MoveKind::Push; }, growing);
    for (size_t low = 0; low < size; ++low) {
      uint64_t first = std::min(bottom[0][low][0], bottom[0][low][1]);
      hasLasso |= first < never && bottom[low][low][1] < never;
      for (size_t high = 0; high < size; ++high) {
        lower(costs[high], first + std::min(rising[low][high][0], rising[low][high][1]));
        hasLasso |= costs[high] < never && rising[high][high][1] < never;
      }
    }
  }
};

struct Replay {
  const ListedSystem &system;
  StateId state{0};
  std::vector<Move> stack = {};
  uint64_t cost = 0;

  void take(const caretaker::Run &run) {
    for (const Move &move : run) {
      ASSERT_TRUE(llvm::any_of(system.from[state.index()], [&](const Move &offered) {
        return std::tie(offered.kind, offered.target, offered.symbol, offered.label,
                        offered.cost) ==
               std::tie(move.kind, move.target, move.symbol, move.label, move.cost);
      }));
      if (move.kind == MoveKind::Push)
        stack.push_back(move);
      if (move.kind == MoveKind::Pop) {
        ASSERT_EQ(move.symbol, stack.empty() ? SymbolId() : stack.back().symbol);
        stack.resize(stack.size() - !stack.empty());
      }
      state = move.target;
      cost += move.cost;
    }
  }
};

TEST(Search, FindsEveryStateAtItsLeastCostInOrder) {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    ListedSystem system = randomSystem(seed);
    Budget budget;
    RunSearch search(system, budget);
    std::vector<uint64_t> costs(system.from.size(), Oracle::never);
    uint64_t last = 0;
    while (StateId state = llvm::cantFail(search.nextState())) {
      Replay replay{system};
      replay.take(llvm::cantFail(search.runTo(state)));
      ASSERT_EQ(replay.state, state);
      ASSERT_EQ(costs[state.index()], Oracle::never);
      ASSERT_LE(last, replay.cost);
      last = costs[state.index()] = replay.cost;
    }
    ASSERT_EQ(costs, Oracle(system, false).costs);
  }
}

TEST(Search, FindsALassoExactlyWhenThereIsOne) {
  for (bool growing : {false, true}) {
    unsigned found = 0;
    for (unsigned seed = 0; seed < 1500; ++seed) {
      SCOPED_TRACE(seed);
      ListedSystem system = randomSystem(seed);
      Budget budget;
      auto lasso =
          llvm::cantFail((growing ? findGrowingLasso : findLasso)(system, isMarked, budget));
      ASSERT_EQ(lasso.has_value(), Oracle(system, growing).hasLasso);
      if (!lasso)
        continue;
      ++found;
      Replay replay{system};
      replay.take(lasso->stem);
      StateId start = replay.state;
      for (int round = 0; round < 3; ++round) {
        auto before = llvm::count_if(replay.stack, isMarked);
        replay.take(lasso->loop);
        ASSERT_EQ(replay.state, start);
        ASSERT_TRUE(growing ? llvm::count_if(replay.stack, isMarked) > before
                            : llvm::any_of(lasso->loop, isMarked));
      }
    }
    EXPECT_GT(found, 100U);
  }
}

/// Procedure i, entered at state 3i, calls the next one once or twice. The last state ends the run.
ListedSystem callChain(size_t depth, bool twice) {
  ListedSystem system(3 * depth + 4);
  for (size_t level = 0; level <= depth; ++level) {
    size_t entry = 3 * level;
    if (level == depth) {
      system.add(entry, MoveKind::Internal, entry + 2);
      continue;
    }
    system.add(entry, MoveKind::Push, entry + 3, SymbolId(twice ? 0 : 1));
    system.add(entry + 1, MoveKind::Push, entry + 3, SymbolId(1));
    system.add(entry + 5, MoveKind::Pop, entry + 1, SymbolId(0));
    system.add(entry + 5, MoveKind::Pop, entry + 2, SymbolId(1));
  }
  system.add(2, MoveKind::Internal, 3 * depth + 3);
  system.add(3 * depth + 3, MoveKind::Internal, 3 * depth + 3, {}, marked);
  return system;
}

TEST(Search, FollowsAVeryDeepCallChain) {
  ListedSystem system = callChain(100'000, false);
  Budget budget;
  auto lasso = llvm::cantFail(findLasso(system, isMarked, budget));
  ASSERT_TRUE(lasso);
  EXPECT_EQ(lasso->stem.size(), 200'002U);
  EXPECT_EQ(lasso->loop.size(), 1U);
}

TEST(Search, ReachesTheEndOfAnExponentialRunButDoesNotSpellIt) {
  ListedSystem system = callChain(100, true);
  Budget budget(100'000);
  RunSearch search(system, budget);
  StateId last(system.from.size() - 1), state;
  while ((state = llvm::cantFail(search.nextState())) && state != last) {
  }
  ASSERT_EQ(state, last);
  llvm::Error failure = search.runTo(last).takeError();
  EXPECT_TRUE(failure.isA<Undecided>());
  llvm::consumeError(std::move(failure));
}

TEST(Search, StopsAtAnEarlyLassoOfALargeSystem) {
  ListedSystem system(200'000);
  for (size_t state = 1; state < system.from.size(); ++state)
    system.add(state - 1, MoveKind::Internal, state);
  system.add(5, MoveKind::Internal, 3, {}, marked);
  Budget budget(100'000);
  auto lasso = llvm::cantFail(findLasso(system, isMarked, budget));
  ASSERT_TRUE(lasso);
  EXPECT_EQ(lasso->stem.size(), 3U);
  EXPECT_EQ(lasso->loop.size(), 3U);
}

} // namespace
} // namespace caretaker
