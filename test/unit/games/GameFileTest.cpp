#include "games/Oracles.h"
#include "games/RandomGames.h"
#include "games/Solve.h"

#include <gtest/gtest.h>
#include <llvm/ADT/StringExtras.h>

#include <map>

namespace caretaker {
namespace {

Player winnerOf(TestGame &test) {
  return llvm::cantFail(solveGame(test.game->arena(), test.game->condition(), test.budget))
      ->player();
}

/// A configuration of a game file, with that of its automaton if it has one.
struct Position {
  StateId state;
  StateId reading;
  std::vector<std::string> stack;
  Priority priority = 0;
  auto operator<=>(const Position &) const = default;
};

/// Plays the file as its definition says, up to a height. On a stair the least height that recurs
/// decides first, and then the least priority at that height.
class Unfolding {
public:
  explicit Unfolding(const TestGame &test)
      : file(test.file), automaton(test.words.automaton),
        isStair(automaton ? automaton->isStair : file.win == GameFile::Win::StairParity) {}

  /// The winner, if it is the same whoever wins the plays that grow too high.
  std::optional<Player> winner() {
    Player low = winnerIfOverflowIsWonBy(Player::Adam);
    return low == winnerIfOverflowIsWonBy(Player::Eve) ? std::optional(low) : std::nullopt;
  }

private:
  static constexpr size_t highest = 4;
  static constexpr Priority rejected = 1001;

  Priority weigh(Priority priority, const Position &at) const {
    return isStair ? 4 * at.stack.size() + priority : priority;
  }

  static std::string top(const Position &at) { return at.stack.empty() ? "_" : at.stack.back(); }

  /// Makes silent moves and then one on the letter.
  void read(Position &at, llvm::StringRef letter) const {
    at.priority = rejected;
    for (unsigned step = 0; at.reading && step < 200; ++step) {
      auto move = llvm::find_if(automaton->transitions, [&](const Transition &move) {
        return move.source == at.reading &&
               (*move.top ? automaton->symbols[*move.top] : "_") == top(at) &&
               (!move.letter || automaton->alphabet[move.letter].name == letter);
      });
      if (move == automaton->transitions.end())
        break;
      if (move->pops && !at.stack.empty())
        at.stack.pop_back();
      for (SymbolId symbol : move->pushed)
        at.stack.push_back(automaton->symbols[symbol]);
      at.reading = move->target;
      at.priority = std::min(at.priority, weigh(automaton->states[at.reading].priority, at));
      if (move->letter)
        return;
    }
    at = {at.state, StateId(), {}, rejected};
  }

  Position after(Position at, const GameFile::Move &move) const {
    at.state = move.target;
    if (automaton) {
      read(at, move.syntax.on);
      return at;
    }
    if (move.syntax.pops && !at.stack.empty())
      at.stack.pop_back();
    at.stack.insert(at.stack.end(), move.syntax.pushed.begin(), move.syntax.pushed.end());
    at.priority = weigh(file.states[at.state].priority, at);
    return at;
  }

  Player winnerIfOverflowIsWonBy(Player lucky) const {
    std::vector<Position> positions{
        {file.initial, automaton ? automaton->initial[0] : StateId(), {}, rejected}};
    std::map<Position, Vertex> numbers;
    ParityGame game;
    while (game.size() < positions.size()) {
      Position at = positions[game.size()];
      std::vector<Vertex> successors;
      for (const GameFile::Move &move : file.moves)
        if (at.stack.size() <= highest && move.source == at.state &&
            (move.syntax.top.empty() || move.syntax.top == top(at))) {
          auto [found, isNew] = numbers.try_emplace(after(at, move), positions.size());
          if (isNew)
            positions.push_back(found->first);
          successors.push_back(found->second);
        }
      game.add(at.stack.size() > highest ? opponent(lucky) : file.states[at.state].owner,
               at.priority, successors);
    }
    Budget budget;
    return llvm::cantFail(solveParity(game, budget)).winners[0];
  }

  const GameFile &file;
  const std::optional<Automaton> &automaton;
  bool isStair;
};

void expectAgreementWithUnfolding(llvm::function_ref<std::unique_ptr<TestGame>(unsigned)> make) {
  unsigned decided[2] = {0, 0};
  for (unsigned round = 0; round < 500; ++round) {
    std::unique_ptr<TestGame> test = make(round);
    if (std::optional<Player> winner = Unfolding(*test).winner()) {
      ASSERT_EQ(winnerOf(*test), *winner) << round << '\n' << test->file.source->text().str();
      ++decided[*winner == Player::Eve];
    }
  }
  EXPECT_GT(std::min(decided[0], decided[1]), 80U);
}

TEST(GameFile, TestsReplacementsAndLongPushesPlayAsDefined) {
  std::mt19937 random(1);
  expectAgreementWithUnfolding([&](unsigned round) {
    return std::make_unique<TestGame>(randomGameText(
        random, {2 + round % 5}, round % 2 ? "parity min even" : "stair parity min even"));
  });
}

TEST(GameFile, DeterministicPushdownConditionsPlayAsDefined) {
  std::mt19937 random(2);
  expectAgreementWithUnfolding([&](unsigned round) {
    std::string text = randomGameText(random, {1 + round % 4, 0}, "automaton test.aut");
    if (round % 5 == 0)
      text += "adam stuck\nq0 -> before on a\neve before\nbefore -> stuck on b\n";
    return std::make_unique<TestGame>(text, randomPushdownAutomaton(random, round % 2));
  });
}

TEST(GameFile, SearchForARunAgreesWithTheDeterminizedGame) {
  std::mt19937 random(3);
  unsigned wonByEve = 0;
  for (unsigned round = 0; round < 200; ++round) {
    std::string text = randomGameText(random, {2 + round % 3, 2, true}, "automaton test.aut");
    for (size_t at; (at = text.find("adam")) != std::string::npos;)
      text.replace(at, 4, "eve");
    if (text.find("push") == std::string::npos)
      continue;
    TestGame test(text, randomVisiblyAutomaton(random));
    Player winner = winnerOf(test);
    ASSERT_EQ(llvm::cantFail(solveSolitaire(test.file, test.words, test.budget)), winner) << text;
    wonByEve += winner == Player::Eve;
  }
  EXPECT_GT(wonByEve, 30U);
}

TEST(GameFile, AnArenaWithoutAStackBorrowsTheAutomatons) {
  std::mt19937 random(4);
  for (unsigned round = 0; round < 100; ++round) {
    std::string text = randomGameText(random, {2 + round % 3, 0}, "automaton test.aut");
    std::string automaton = randomVisiblyAutomaton(random);
    std::string withStack = "eve unused\nunused -> unused on c push A\n";
    for (llvm::StringRef line : llvm::split(text, '\n'))
      withStack += line.ends_with("on c")   ? line.str() + " push A\n"
                   : line.ends_with("on r") ? line.str() + " pop A\n" + line.str() + " pop _\n"
                                            : line.str() + "\n";
    TestGame borrowing(text, automaton);
    TestGame owning(withStack, automaton);
    ASSERT_EQ(winnerOf(borrowing), winnerOf(owning)) << text << automaton;
  }
}

} // namespace
} // namespace caretaker
