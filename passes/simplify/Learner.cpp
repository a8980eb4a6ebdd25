#include "simplify/Learner.h"

#include "automata/Complete.h"
#include "automata/Search.h"
#include "automata/lazy/VpaSystem.h"
#include "support/Diagnostic.h"
#include "support/Format.h"
#include "support/Interner.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {
namespace {

using TestId = Id<struct TestTag>;

/// A state of the finite automaton so far: a word, and where that leads the pushdown automaton.
struct Guess {
  Letters word;
  Runner::Configuration reached;
  TestId leaf;
  /// For each letter, how far down the tree its successor has been sorted.
  IdVector<LetterId, TestId> next;
};

/// A node of the tree that tells guesses apart by the priority after a suffix. A leaf has a guess.
struct Test {
  TestId parent;
  StateId guess = {};
  Letters suffix = {};
  llvm::SmallDenseMap<Priority, TestId, 2> children = llvm::SmallDenseMap<Priority, TestId, 2>();
};

/// The pushdown automaton's runs, with the finite automaton's beside them.
class Comparison final : public PushdownSystem {
public:
  using Successors = llvm::function_ref<StateId(StateId, LetterId)>;
  Comparison(Runner &runner, Successors successor, Budget &budget)
      : steps(runner.steps), inner(*runner.view, budget), successor(successor) {}

  StateId initial() override { return pairs.intern({inner.initial(), StateId(0)}); }
  bool mayPop(StateId state) override { return inner.mayPop(pairs[state].first); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override {
    size_t given = out.size();
    inner.moves(pairs[state].first, out);
    pairUp(state, llvm::MutableArrayRef(out).drop_front(given));
  }
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override {
    size_t given = out.size();
    inner.pops(pairs[state].first, top, out);
    pairUp(state, llvm::MutableArrayRef(out).drop_front(given));
  }
  LetterId letterOf(const Move &move) const {
    return move.label ? steps.reads(LetterId(move.label.index())) : LetterId();
  }

  /// Called for each pair from which a letter is read, so where the silent moves are over.
  std::function<void(StateId pair)> onSettled;
  Interner<StateId, std::pair<StateId, StateId>> pairs;

private:
  void pairUp(StateId from, llvm::MutableArrayRef<Move> moves) {
    StateId guess = pairs[from].second;
    for (Move &move : moves) {
      LetterId letter = letterOf(move);
      if (letter)
        onSettled(from);
      move.target = pairs.intern({move.target, letter ? successor(guess, letter) : guess});
    }
  }

  const Steps &steps;
  VpaSystem inner;
  Successors successor;
};

class Learner {
public:
  Learner(const Automaton &automaton, Budget &budget)
      : alphabet(automaton.alphabet), runner(automaton, budget), budget(budget) {}

  llvm::Expected<std::variant<Automaton, Pump>> run() {
    addGuess({}, tests.add({}));
    Letters counterexample;
    while (true) {
      sortSuccessors();
      if (budget.exhausted())
        return budget.error("looking for a finite automaton or a pumping argument");
      if (pump)
        return std::move(*pump);
      if (runner.shownAt(runner.after(counterexample)) != shownAt(guessAfter(counterexample))) {
        refine(counterexample);
        continue;
      }
      llvm::Expected<std::optional<Letters>> found = findCounterexample();
      if (!found)
        llvm::consumeError(found.takeError());
      else if (*found)
        counterexample = std::move(**found);
      else
        return conclude();
    }
  }

private:
  Priority shownAt(StateId guess) { return runner.shownAt(guesses[guess].reached); }
  StateId successor(StateId guess, LetterId letter) {
    return tests[guesses[guess].next[letter]].guess;
  }
  StateId guessAfter(llvm::ArrayRef<LetterId> word) {
    StateId guess(0);
    for (LetterId letter : word)
      guess = successor(guess, letter);
    return guess;
  }

  /// Makes a leaf for a guess under `test`, and looks for pumps in the tests that it passed.
  void place(StateId guess, TestId test) {
    TestId leaf = tests.add({test, guess});
    Priority shown = runner.shownAt(runner.after(guesses[guess].reached, tests[test].suffix));
    tests[test].children[shown] = leaf;
    TestId examined = std::exchange(guesses[guess].leaf, leaf) ? tests[test].parent : TestId();
    for (; test != examined && !pump; test = tests[test].parent)
      pump = runner.findPump(guesses[guess].word, tests[test].suffix);
  }

  void addGuess(Letters word, TestId test) {
    Runner::Configuration reached = runner.after(word);
    place(guesses.add({std::move(word), std::move(reached), {}, {alphabet.size(), TestId(0)}}),
          test);
  }

  /// Sends each successor down to a leaf. One that fits no leaf becomes a guess.
  void sortSuccessors() {
    for (size_t index = 0; index < guesses.size() && !pump && budget.spend(); ++index)
      for (LetterId letter : alphabet.ids()) {
        StateId guess(index);
        TestId test = guesses[guess].next[letter];
        if (tests[test].guess)
          continue;
        Runner::Configuration reached = runner.after(guesses[guess].reached, letter);
        while (!tests[test].guess && !budget.exhausted()) {
          Priority shown = runner.shownAt(runner.after(reached, tests[test].suffix));
          if (!tests[test].children.contains(shown)) {
            Letters word = guesses[guess].word;
            word.push_back(letter);
            addGuess(std::move(word), test);
          }
          test = tests[test].children.lookup(shown);
        }
        guesses[guess].next[letter] = test;
      }
  }

  /// Finds the letter of the word at which the guesses go wrong, and splits the guess after it.
  void refine(llvm::ArrayRef<LetterId> word) {
    auto shownFrom = [&](size_t length) {
      return runner.shownAt(runner.after(guesses[guessAfter(word.take_front(length))].reached,
                                         word.drop_front(length)));
    };
    size_t right = 0, wrong = word.size();
    for (Priority truth = shownFrom(0); wrong - right > 1;) {
      size_t middle = (right + wrong) / 2;
      (shownFrom(middle) == truth ? right : wrong) = middle;
    }
    if (budget.exhausted())
      return;
    Letters longer = guesses[guessAfter(word.take_front(right))].word;
    longer.push_back(word[right]);
    StateId confused = guessAfter(word.take_front(wrong));
    TestId test = guesses[confused].leaf;
    tests[test].guess = {};
    tests[test].suffix = word.drop_front(wrong).vec();
    place(confused, test);
    addGuess(std::move(longer), test);
  }

  llvm::Expected<std::optional<Letters>> findCounterexample() {
    auto successors = [&](StateId guess, LetterId letter) { return successor(guess, letter); };
    Comparison comparison(runner, successors, budget);
    StateId wrong;
    comparison.onSettled = [&](StateId pair) {
      auto [state, guess] = comparison.pairs[pair];
      if (!wrong && runner.view->priority(VpaSystem::stateOf(state)) != shownAt(guess))
        wrong = pair;
    };
    RunSearch search(comparison, budget);
    for (StateId state(0); state && !wrong;) {
      CARETAKER_TAKE(state, search.nextState());
    }
    if (!wrong)
      return std::nullopt;
    CARETAKER_TAKE(Run run, search.runTo(wrong));
    Letters word;
    for (const Move &move : run)
      if (LetterId letter = comparison.letterOf(move))
        word.push_back(letter);
    return word;
  }

  Automaton conclude() {
    Automaton result;
    for (const Letter &letter : alphabet)
      result.alphabet.add({letter.name});
    result.acceptance = Acceptance::Parity;
    result.initial = {StateId(0)};
    for (StateId guess : guesses.ids()) {
      result.states.add({fmt::format("q{}", guess.index()), shownAt(guess)});
      for (LetterId letter : alphabet.ids())
        result.transitions.push_back({guess, successor(guess, letter), letter, {}, false, {}});
    }
    return result;
  }

  const Alphabet &alphabet;
  Runner runner;
  Budget &budget;
  IdVector<StateId, Guess> guesses;
  IdVector<TestId, Test> tests;
  std::optional<Pump> pump;
};

} // namespace

llvm::Expected<std::variant<Automaton, Pump>> learnWithoutStack(const Automaton &automaton,
                                                                Budget &budget) {
  CARETAKER_TAKE(Automaton settled, settle(automaton, budget));
  return Learner(settled, budget).run();
}

} // namespace caretaker
