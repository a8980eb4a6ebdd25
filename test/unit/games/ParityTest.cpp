#include "games/Oracles.h"
#include "games/parity/PgFormat.h"
#include "games/parity/Relaxation.h"

#include <gtest/gtest.h>

namespace caretaker {
namespace {

ParityGame randomGame(std::mt19937 &random, unsigned size, unsigned priorities) {
  ParityGame game;
  for (unsigned vertex = 0; vertex < size; ++vertex) {
    std::vector<Vertex> successors(random() % 50 == 0 ? 0 : 1 + random() % 3);
    for (Vertex &successor : successors)
      successor = (vertex + 1 + random() % std::max(1U, size - 1)) % size;
    game.add(static_cast<Player>(random() % 2), random() % priorities, successors);
  }
  return game;
}

ParitySolution solve(const ParityGame &game) {
  Budget budget;
  return llvm::cantFail(solveParity(game, budget));
}

TEST(Parity, AgreesWithZielonkaAndPassesItsCheck) {
  std::mt19937 random(1);
  for (unsigned round = 0; round < 4000; ++round) {
    ParityGame game = randomGame(random, 1 + round % 60, round % 7 == 0 ? 1000 : 2 + round % 13);
    ParitySolution solution = solve(game);
    ASSERT_EQ(solution.winners, solveNaively(game)) << round;
    ASSERT_EQ(findFlaw(game, solution), noVertex) << round;
  }
}

TEST(Parity, AgreesWithZielonkaWhereVerticesLoop) {
  std::mt19937 random(3);
  for (unsigned round = 0; round < 2000; ++round) {
    ParityGame plain = randomGame(random, 1 + round % 30, 2 + round % 13), game;
    for (Vertex vertex = 0; vertex < plain.size(); ++vertex) {
      std::vector<Vertex> successors = plain.successors(vertex);
      bool isLosing = favouredBy(plain.priorities[vertex]) != plain.owners[vertex];
      if (random() % (isLosing ? 2 : 20) == 0)
        successors.insert(successors.begin(), 1 + random() % 2, vertex);
      game.add(plain.owners[vertex], plain.priorities[vertex], successors);
    }
    ParitySolution solution = solve(game);
    ASSERT_EQ(solution.winners, solveNaively(game)) << round;
    ASSERT_EQ(findFlaw(game, solution), noVertex) << round;
  }
}

TEST(Parity, SolvesARingOfLosingLoopsInAFewPasses) {
  constexpr Vertex size = 10'000;
  ParityGame game;
  for (Vertex vertex = 0; vertex < size; ++vertex)
    game.add(opponent(favouredBy(vertex)), vertex, {vertex, (vertex + 1) % size});
  Budget budget(size);
  EXPECT_FALSE(llvm::errorToBool(solveParity(game, budget).takeError()));
}

TEST(Parity, CheckRefusesWrongWinnersWhateverTheChoices) {
  std::mt19937 random(2);
  for (unsigned round = 0; round < 3000; ++round) {
    ParityGame game = randomGame(random, 1 + round % 5, 5);
    ParitySolution guess{std::vector(game.size(), static_cast<Player>(random() % 2)), {}};
    for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
      llvm::ArrayRef<Vertex> successors = game.successors(vertex);
      guess.choices.push_back(successors.empty() ? noVertex
                                                 : successors[random() % successors.size()]);
    }
    if (guess.winners != solveNaively(game))
      ASSERT_NE(findFlaw(game, guess), noVertex) << round;
  }
}

/// Adam makes all the choices among the allowed edges, and `forced` takes only its edge `position`.
bool winsWith(const ParityGame &game, const Relaxation &relaxation, Vertex forced,
              size_t position) {
  ParityGame rest;
  for (Vertex vertex = 0; vertex < game.size(); ++vertex) {
    std::vector<Vertex> successors;
    for (auto [at, to] : llvm::enumerate(game.successors(vertex)))
      if (vertex == forced ? at == position : relaxation.allows(vertex, at))
        successors.push_back(to);
    rest.add(successors.empty() ? game.owners[vertex] : Player::Adam, game.priorities[vertex],
             successors);
  }
  return !llvm::is_contained(solveNaively(rest), Player::Adam);
}

TEST(Parity, RelaxationWinsAndForbidsAnEarlierEdgeOnlyIfItMust) {
  std::mt19937 random(3);
  unsigned forbidden = 0;
  for (unsigned round = 0; round < 4000; ++round) {
    ParityGame game = randomGame(random, 2 + round % 14, 4);
    ParitySolution solution = solve(game);
    if (llvm::is_contained(solution.winners, Player::Adam))
      continue;
    Budget budget;
    Relaxation relaxation(game, solution.choices, budget);
    ASSERT_TRUE(winsWith(game, relaxation, noVertex, 0)) << round;
    for (Vertex vertex = 0; vertex < game.size(); ++vertex)
      for (size_t at = 0; at < game.successors(vertex).size() && !relaxation.allows(vertex, at);
           ++at, ++forbidden)
        ASSERT_FALSE(winsWith(game, relaxation, vertex, at)) << round;
  }
  EXPECT_GT(forbidden, 100U);
}

TEST(PgFormat, KeepsTheFilesNumbers) {
  SourceText source("g.pg", "parity 9;\nstart 9;\n9 2 1 4 , 9 \"a;b\";\n4 3 0 4,7;\n7 0 0 7;");
  PgFile file = llvm::cantFail(parsePgFile(source));
  EXPECT_EQ(file.numberOf(file.start), 9U);
  std::string text = printPgSolution(file, solve(file.game));
  EXPECT_EQ(text, "paritysol 9;\n4 0 7;\n7 0 7;\n9 0;\n");
  EXPECT_EQ(findFlaw(file.game, llvm::cantFail(parsePgSolution(file, SourceText("s", text)))),
            noVertex);
}

} // namespace
} // namespace caretaker
