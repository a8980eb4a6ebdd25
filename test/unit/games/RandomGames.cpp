#include "games/RandomGames.h"

#include "automata/AutFormat.h"
#include "support/Format.h"

namespace caretaker {
namespace {

char symbol(std::mt19937 &random, unsigned symbols) { return char('A' + random() % symbols); }

/// Any mix of a test, a pop and pushes.
std::string stackClauses(std::mt19937 &random, unsigned symbols, std::optional<char> top) {
  std::string text = top ? fmt::format(" {} {}", random() % 3 == 0 ? "top" : "pop", *top) : "";
  unsigned count = random() % 5 < 3 ? 0 : 1 + (random() % 4 == 0);
  for (unsigned pushed = 0; pushed < count; ++pushed)
    text += fmt::format("{} {}", pushed == 0 ? " push" : "", symbol(random, symbols));
  return text;
}

std::string tops(unsigned symbols) { return std::string("_ABC").substr(0, symbols + 1); }

} // namespace

std::string randomGameText(std::mt19937 &random, GameShape shape, llvm::StringRef win) {
  std::string text = fmt::format("initial q0\nwin {}\n", win);
  for (unsigned state = 0; state < shape.states; ++state) {
    text += fmt::format("{} q{} priority {}\n", random() % 2 ? "eve" : "adam", state, random() % 4);
    auto add = [&](char letter, const std::string &clauses) {
      text += fmt::format("q{} -> q{} on {}{}\n", state, random() % shape.states, letter, clauses);
    };
    for (unsigned left = 1 + random() % 2; left > 0; --left) {
      char letter = "abcr"[random() % 4];
      if (shape.symbols == 0 || (shape.isVisibly && letter < 'c'))
        add(letter, "");
      else if (shape.isVisibly && letter == 'c')
        add(letter, fmt::format(" push {}", symbol(random, shape.symbols)));
      else if (!shape.isVisibly && random() % 2)
        add(letter, stackClauses(random, shape.symbols, std::nullopt));
      else
        for (char top : tops(shape.symbols))
          if (random() % 10 != 0)
            add(shape.isVisibly ? letter : "abcr"[random() % 4],
                shape.isVisibly ? fmt::format(" pop {}", top)
                                : stackClauses(random, shape.symbols, top));
    }
  }
  return text;
}

std::string randomQuizText(std::mt19937 &random, GameShape shape, llvm::StringRef win) {
  std::string text =
      fmt::format("initial build\nwin {}\nadam build priority 0\neve ask priority 0\n"
                  "adam right priority 0\nbuild -> ask on ready\n",
                  win);
  std::string symbols = tops(shape.symbols).substr(1);
  for (char top : symbols)
    text += fmt::format("build -> build on c{0} push {0}\nbuild -> build on r pop {0}\n", top);
  if (!shape.isVisibly)
    text += "build -> build on twice push A A\n";
  for (unsigned state = 0; state < shape.states; ++state) {
    unsigned rightAnswers = 1 + random() % 6;
    unsigned targets[] = {(state + 1) % shape.states, unsigned(random() % shape.states)};
    for (unsigned answer = 0; answer < 3; ++answer) {
      std::string name = fmt::format("q{}.{}", state, answer);
      text += fmt::format("eve {} priority 1\n", name);
      if (state == 0)
        text += fmt::format("ask -> {} on answer{}\n", name, answer);
      for (char top : symbols)
        text += fmt::format("{} -> q{}.{} on r pop {}\n", name,
                            targets[top == 'B' || state + 1 == shape.states], answer, top);
      if (rightAnswers >> answer & 1)
        text += fmt::format("{} -> right on r pop _\n", name);
    }
  }
  return text;
}

std::string randomPushdownAutomaton(std::mt19937 &random, bool isStair) {
  constexpr unsigned states = 3;
  std::string text = fmt::format("letters a b c r\ninitial s0\naccept {}parity min even\n",
                                 isStair ? "stair " : "");
  for (unsigned state = 0; state < states; ++state) {
    text += fmt::format("state s{} priority {}\n", state, random() % 3);
    for (char top : tops(2)) {
      bool isSilent = random() % 6 == 0;
      for (const char *on : {" on a", " on b", " on c", " on r"}) {
        if (random() % 16 != 0)
          text += fmt::format("s{} -> s{}{}{}\n", state, random() % states, isSilent ? "" : on,
                              stackClauses(random, 2, top));
        if (isSilent)
          break;
      }
    }
  }
  return text;
}

std::string randomVisiblyAutomaton(std::mt19937 &random) {
  std::string text = "calls c\nreturns r\ninternals a b\ninitial s0\naccept buchi\n"
                     "state s0\nstate s1 final\ns0 -> s0 on c push A\n";
  for (unsigned from = 0; from < 2; ++from)
    for (unsigned to = 0; to < 2; ++to)
      for (const char *move : {"a", "b", "c push A", "c push B", "r pop A", "r pop B", "r pop _"})
        if (random() % 2)
          text += fmt::format("s{} -> s{} on {}\n", from, to, move);
  return text;
}

TestGame::TestGame(const std::string &text, const std::string &automaton)
    : file(llvm::cantFail(parseGameFile({"test.game", text}))) {
  if (!automaton.empty())
    words.automaton = llvm::cantFail(parseAutomaton({"test.aut", automaton}));
  game = llvm::cantFail(Game::make(file, words, budget));
}

} // namespace caretaker
