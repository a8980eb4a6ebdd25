#pragma once

// Random automata and words, and membership by plain simulation.

#include "automata/AutFormat.h"
#include "automata/Words.h"

#include <gtest/gtest.h>

#include <random>

namespace caretaker {

template <class Value> Value must(llvm::Expected<Value> result) {
  if (!result)
    throw std::runtime_error(llvm::toString(result.takeError()));
  return std::move(*result);
}

/// Nothing if the budget ran out.
template <class Value> std::optional<Value> ifDecided(llvm::Expected<Value> result) {
  if (!result.template errorIsA<Undecided>())
    return must(std::move(result));
  llvm::consumeError(result.takeError());
  return std::nullopt;
}

/// Reads an .aut file in which ';' also ends a line.
inline Automaton aut(std::string text) {
  std::replace(text.begin(), text.end(), ';', '\n');
  return must(parseAutomaton(SourceText("test.aut", std::move(text))));
}

enum class Shape { Stackless, Visibly, General };
constexpr const char *acceptances[] = {"finite",          "weak",        "buchi",
                                       "parity min even", "stair buchi", "stair parity min even"};

/// Draws automata and words over the letters c, r and i.
class Sampler {
public:
  explicit Sampler(unsigned seed) : random(seed) {}

  size_t below(size_t bound) { return random() % bound; }

  Automaton automaton(Shape shape, std::string acceptance, bool deterministic = true,
                      size_t mostStates = 4) {
    states = 2 + below(mostStates - 1);
    isWeak = acceptance == "weak";
    std::string text =
        shape == Shape::Visibly ? "calls c;returns r;internals i;" : "letters c r i;";
    text += "initial q0;accept " + acceptance + ";";
    bool isParity = acceptance.find("parity") != std::string::npos;
    for (size_t state = 0; state < states; ++state) {
      text += "state q" + std::to_string(state) +
              (isParity ? " priority " + std::to_string(below(4))
               : (isWeak ? state / 2 % 2 == weakParity : below(2)) ? " final"
                                                                   : "") +
              ";";
      for (int round = deterministic ? 1 : 2; round > 0; --round)
        text += moves(shape, state, deterministic ? 12 : 3);
    }
    return aut(text);
  }

  Word word(const Automaton &reader) {
    auto letters = [&](size_t count) {
      std::vector<std::string> names;
      while (names.size() < count)
        names.emplace_back(1, "ccrri"[below(5)]);
      return names;
    };
    if (reader.acceptance == Acceptance::Finite)
      return {letters(below(9)), {}};
    return {letters(below(5)), letters(1 + below(5))};
  }

private:
  std::string moves(Shape shape, size_t state, size_t oneMissingIn) {
    std::string text;
    auto add = [&](const std::string &clauses) {
      size_t first = isWeak ? state - state % 2 : 0;
      size_t target =
          first + below(isWeak && below(3) ? std::min<size_t>(2, states - first) : states - first);
      if (below(oneMissingIn))
        text += "q" + std::to_string(state) + " -> q" + std::to_string(target) + clauses + ";";
    };
    auto symbol = [&] { return std::string(below(2) ? " A" : " B"); };
    const std::string tops[] = {" A", " B", " _"}, letters[] = {" on c", " on r", " on i"};
    if (shape == Shape::Stackless && below(6) == 0) {
      add("");
    } else if (shape == Shape::Stackless) {
      for (const std::string &letter : letters)
        add(letter);
    } else if (shape == Shape::Visibly) {
      add(" on c push" + symbol());
      bool looks = below(8) == 0;
      for (const std::string &top : tops) {
        add(" on r pop" + top);
        if (looks || top == " _")
          add(looks ? " on i top" + top : " on i");
      }
    } else {
      for (const std::string &top : tops) {
        bool isSilent = below(5) == 0;
        for (const std::string &letter : llvm::ArrayRef(letters).take_front(isSilent ? 1 : 3)) {
          std::string clauses = (isSilent ? "" : letter) + (below(2) ? " pop" : " top") + top;
          if (below(5) < 2)
            clauses += " push" + symbol();
          add(clauses.find("push") != std::string::npos && below(4) == 0 ? clauses + symbol()
                                                                         : clauses);
        }
      }
    }
    return text;
  }

  std::mt19937 random;
  size_t weakParity = below(2);
  size_t states = 0;
  bool isWeak = false;
};

/// The least priority in the middle third of a run, given as heights and priorities.
inline Priority recurringPriority(llvm::ArrayRef<std::pair<size_t, Priority>> positions,
                                  bool isStair) {
  Priority least = UINT32_MAX;
  size_t lowest = SIZE_MAX;
  for (size_t at = positions.size(); at-- > positions.size() / 3;) {
    lowest = std::min(lowest, positions[at].first);
    if (at < positions.size() * 2 / 3 && (!isStair || positions[at].first == lowest))
      least = std::min(least, positions[at].second);
  }
  return least;
}

/// Runs a deterministic automaton for long enough that a small one has become periodic.
inline bool simulate(const Automaton &automaton, const Word &word) {
  constexpr size_t length = 600;
  auto leaving = automaton.transitionsBySource();
  StateId state = automaton.initial[0];
  std::vector<SymbolId> stack;
  std::vector<std::pair<size_t, Priority>> positions;
  size_t read = 0, lastRead = 0;
  while (positions.size() < length) {
    positions.emplace_back(stack.size(), automaton.states[state].priority);
    bool isOver = word.loop.empty() && read == word.stem.size();
    if (isOver && automaton.states[state].isFinal())
      return true;
    const std::string *letter = read < word.stem.size() ? &word.stem[read]
                                : isOver                ? nullptr
                                         : &word.loop[(read - word.stem.size()) % word.loop.size()];
    const Transition *taken = nullptr;
    for (uint32_t index : leaving[state]) {
      const Transition &move = automaton.transitions[index];
      if (move.appliesTo(stack.empty() ? SymbolId() : stack.back()) &&
          (!move.letter || (letter && automaton.alphabet[move.letter].name == *letter)))
        taken = &move;
    }
    if (!taken)
      return false;
    stack.resize(stack.size() - (taken->pops && !stack.empty()));
    llvm::append_range(stack, taken->pushed);
    state = taken->target;
    if (taken->letter)
      ++read, lastRead = positions.size();
  }
  if (word.loop.empty() || lastRead < length * 2 / 3)
    return false;
  return recurringPriority(positions, automaton.isStair) % 2 == 0;
}

/// By simulation where that is possible, and else by search, which is tested against it.
inline bool isIn(const Automaton &automaton, const Word &word) {
  Budget budget;
  return isDeterministic(automaton) ? simulate(automaton, word)
                                    : must(accepts(automaton, word, budget));
}

/// Checks on random words that `result`, written and read back, accepts what `expected` says.
inline void expectWords(Sampler &sampler, const Automaton &result,
                        const std::function<bool(const Word &)> &expected, int count = 12) {
  Automaton reread = aut(printAutomaton(result));
  for (int round = 0; round < count; ++round) {
    Word word = sampler.word(result);
    ASSERT_EQ(isIn(reread, word), expected(word)) << printWord(word) << '\n'
                                                  << printAutomaton(result);
  }
}

inline void expectSameWords(Sampler &sampler, const Automaton &result, const Automaton &original) {
  expectWords(sampler, result, [&](const Word &word) { return isIn(original, word); });
}

/// Calls `test` with `count` seeds for each shape and acceptance, up to the first failure.
inline void forEachKind(std::initializer_list<Shape> shapes, llvm::ArrayRef<const char *> kinds,
                        unsigned count,
                        const std::function<void(Sampler &, Shape, const char *)> &test) {
  // A longer run: CARETAKER_TEST_ROUNDS=20.
  const char *rounds = std::getenv("CARETAKER_TEST_ROUNDS");
  unsigned seed = 0;
  for (unsigned round = count * (rounds ? std::stoi(rounds) : 1); round > 0; --round)
    for (Shape shape : shapes)
      for (const char *acceptance : kinds) {
        SCOPED_TRACE("seed " + std::to_string(++seed));
        Sampler sampler(seed);
        test(sampler, shape, acceptance);
        if (testing::Test::HasFailure())
          return;
      }
}

constexpr std::initializer_list<Shape> allShapes = {Shape::Stackless, Shape::Visibly,
                                                    Shape::General};
constexpr llvm::ArrayRef<const char *> infiniteAcceptances(acceptances + 1, 5);

} // namespace caretaker
