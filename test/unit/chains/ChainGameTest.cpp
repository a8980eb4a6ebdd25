#include "chains/ChainGame.h"

#include "automata/AutFormat.h"
#include "chains/BadLimits.h"
#include "higher/Generator.h"
#include "higher/PlainArena.h"
#include "higher/nested/VerifyNested.h"

namespace caretaker {
namespace {

/// All the automata here read A and B and push A and B, so that any may follow any other.
Link linkOf(const std::string &text) {
  return must(Link::make(must(parseAutomaton(SourceText("test.aut", text))), true));
}

/// A plain automaton is as in the paper: it has a move for everything, which reads a letter and
/// pushes or pops at most one symbol.
std::string randomAutomaton(Dice &dice, unsigned states, bool isPlain, bool isStair = false) {
  std::string text =
      fmt::format("letters A B\ninitial s0\naccept {}parity min even\n", isStair ? "stair " : "");
  for (unsigned state = 0; state < states; ++state)
    text += fmt::format("state s{} priority {}\n", state, dice.below(3));
  auto symbol = [&] { return "AB"[dice.below(2)]; };
  for (unsigned state = 0; state < states; ++state)
    for (char top : {'A', 'B', '_'}) {
      std::vector<std::string> readings{" on A", " on B"};
      if (!isPlain && dice.oneIn(8))
        readings = {""};
      for (const std::string &reading : readings) {
        if (!isPlain && dice.oneIn(20))
          continue;
        bool pops = dice.oneIn(4);
        text += fmt::format("s{} -> s{}{} {} {}", state, dice.below(states), reading,
                            pops ? "pop" : "top", top);
        if (pops ? !isPlain && dice.oneIn(2) : !dice.oneIn(5))
          text += !isPlain && dice.oneIn(4) ? fmt::format(" push {} {}", symbol(), symbol())
                                            : fmt::format(" push {}", symbol());
        text += "\n";
      }
    }
  return text;
}

/// With a stack, each move pushes or pops at most one symbol.
StackMachine randomPlainArena(Dice &dice, unsigned states, ChainInput input) {
  std::string text = "initial q0\n";
  for (unsigned state = 0; state < states; ++state)
    for (unsigned count = 2 + dice.below(2); count-- > 0;) {
      const char *clause = input == ChainInput::Letters  ? "on"
                           : count == 0 || dice.oneIn(3) ? "push"
                                                         : "pop";
      text += fmt::format("q{} -> q{}", state, dice.below(states));
      text += dice.oneIn(12) ? "\n" : fmt::format(" {} {}\n", clause, "AB"[dice.below(2)]);
    }
  StackMachine arena = machineOf(text);
  for (StackMachine::State &state : arena.states)
    state.owner = dice.oneIn(3) ? Player::Adam : Player::Eve;
  return arena;
}

Player winnerOf(const StackMachine &arena, ChainInput input, const Chain &chain) {
  Budget budget;
  return must(solveChainGame(arena, input, chain, {budget})).winner;
}

/// A word that repeats its loop forever.
struct PeriodicWord {
  std::vector<std::string> stem, loop;
};

struct Behaviour {
  bool isAccepted = false;
  std::optional<PeriodicWord> limit;
};

/// Runs the automaton until it meets a place in the word, a state and a top again without having
/// gone beneath that top in between. From there it repeats itself.
Behaviour behaviourOn(const Automaton &automaton, const PeriodicWord &word) {
  struct Moment {
    size_t place, lettersRead;
    StateId state;
    std::vector<std::string> stack;
  };
  auto top = [](const Moment &moment) { return moment.stack.empty() ? "_" : moment.stack.back(); };
  std::vector<Moment> run{{0, 0, automaton.initial[0], {}}};
  while (true) {
    Moment now = run.back();
    std::string letter = now.place < word.stem.size() ? word.stem[now.place]
                                                      : word.loop[now.place - word.stem.size()];
    auto move = llvm::find_if(automaton.transitions, [&](const Transition &move) {
      return move.source == now.state &&
             (!move.letter || automaton.alphabet[move.letter].name == letter) &&
             (!move.top || (*move.top ? automaton.symbols[*move.top] : "_") == top(now));
    });
    if (move == automaton.transitions.end())
      return {};
    if (move->letter && (++now.lettersRead, ++now.place == word.stem.size() + word.loop.size()))
      now.place = word.stem.size();
    now.state = move->target;
    if (move->pops && !now.stack.empty())
      now.stack.pop_back();
    for (SymbolId symbol : move->pushed)
      now.stack.push_back(automaton.symbols[symbol]);

    size_t lowest = now.stack.size();
    Priority least = noPriority;
    for (const Moment &then : llvm::reverse(run)) {
      lowest = std::min(lowest, then.stack.size());
      if (!automaton.isStair || then.stack.size() == lowest)
        least = std::min(least, automaton.states[then.state].priority);
      if (then.stack.size() > lowest || then.place != now.place || then.state != now.state ||
          top(then) != top(now))
        continue;
      if (then.lettersRead == now.lettersRead)
        return {};
      if (now.stack.size() == lowest)
        return {least % 2 == 0, std::nullopt};
      auto border = now.stack.begin() + lowest - 1;
      return {least % 2 == 0,
              PeriodicWord{{now.stack.begin(), border}, {border, now.stack.end() - 1}}};
    }
    run.push_back(now);
  }
}

bool acceptsByRunning(const Chain &chain, PeriodicWord word) {
  for (const Link &link : llvm::drop_end(chain)) {
    std::optional<PeriodicWord> limit = behaviourOn(link.automaton(), word).limit;
    if (!limit)
      return false;
    word = *limit;
  }
  return behaviourOn(chain.back().automaton(), word).isAccepted;
}

/// Theorems 26 and 27: a finite arena times a plain automaton. A move without a letter leads to a
/// copy of the state that has a losing priority.
StackMachine productWith(const StackMachine &arena, const Automaton &automaton, bool isLast) {
  StackMachine product;
  product.symbols = automaton.symbols;
  Interner<StateId, std::tuple<StateId, StateId, bool>> states;
  product.initial = states.intern({arena.initial, automaton.initial[0], false});
  auto leaving = arena.movesBySource();
  while (product.states.size() < states.size()) {
    auto [vertex, state, hasRead] = states[StateId(product.states.size())];
    MachineMove next;
    next.source = product.states.add(
        {"", arena.states[vertex].owner, hasRead ? automaton.states[state].priority : 9});
    for (uint32_t index : leaving[vertex]) {
      const MachineMove &move = arena.moves[index];
      if (!move.on)
        product.moves.emplace_back(next).target = states.intern({move.target, state, false});
      for (const Transition &read : automaton.transitions)
        if (move.on && read.source == state &&
            automaton.alphabet[read.letter].name == arena.letters[move.on]) {
          MachineMove &both = product.moves.emplace_back(next);
          both.target = states.intern({move.target, read.target, isLast});
          std::tie(both.top, both.pops, both.pushed) = std::tie(read.top, read.pops, read.pushed);
        }
    }
  }
  return product;
}

/// Theorem 28, with every set of states for a claim.
StackMachine finiteGameOf(const StackMachine &arena) {
  enum Kind : uint8_t { Main, Pushing, Claimed, Over };
  /// The state, or else the push; the top; the claim in force; and the new claim, or the winner.
  using Key = std::tuple<Kind, uint32_t, SymbolId, uint32_t, uint32_t>;
  StackMachine finite;
  finite.letters.assign(arena.symbols.begin(), arena.symbols.end());
  Interner<StateId, Key> vertices;
  finite.initial = vertices.intern({Main, arena.initial.index(), {}, 0, 0});
  while (finite.states.size() < vertices.size()) {
    auto [kind, number, top, claim, extra] = vertices[StateId(finite.states.size())];
    StateId source =
        finite.states.add({"", kind == Main ? arena.states[StateId(number)].owner
                               : kind == Claimed || (kind == Over && extra) ? Player::Adam
                                                                            : Player::Eve});
    auto edge = [&](Key target, LetterId letter = {}) {
      MachineMove &move = finite.moves.emplace_back();
      std::tie(move.source, move.target, move.on) =
          std::tuple(source, vertices.intern(target), letter);
    };
    for (uint32_t index = 0; kind == Main && index < arena.moves.size(); ++index) {
      const MachineMove &move = arena.moves[index];
      if (move.source.index() != number || (move.top && *move.top != top))
        continue;
      edge(move.pops && top      ? Key{Over, 0, {}, 0, claim >> move.target.index() & 1}
           : move.pushed.empty() ? Key{Main, move.target.index(), top, claim, 0}
                                 : Key{Pushing, index, top, claim, 0});
    }
    for (uint32_t made = 0; kind == Pushing && made < 1U << arena.states.size(); ++made)
      edge({Claimed, number, top, claim, made});
    if (kind != Claimed)
      continue;
    const MachineMove &push = arena.moves[number];
    edge({Main, push.target.index(), push.pushed[0], extra, 0}, LetterId(push.pushed[0].index()));
    for (uint32_t state = 0; state < arena.states.size(); ++state)
      if (extra >> state & 1)
        edge({Main, state, top, claim, 0});
  }
  return finite;
}

TEST(ChainGame, AgreesWithRunningTheChainOnLassos) {
  size_t count = 1500;
  size_t acceptedByLength[4] = {};
  for (unsigned seed = 0; seed < count; ++seed) {
    Dice dice(seed);
    Chain chain;
    while (chain.size() <= seed % 4)
      chain.push_back(linkOf(randomAutomaton(dice, 1 + dice.below(3), false, seed % 3 == 0)));
    PeriodicWord word;
    std::vector<LetterId> letters[2];
    for (size_t part = 0; part < 2; ++part)
      for (size_t length = part + dice.below(4); length-- > 0;) {
        letters[part].emplace_back(dice.below(2));
        (part ? word.loop : word.stem).emplace_back(1, "AB"[letters[part].back().index()]);
      }
    Budget budget;
    bool expected = acceptsByRunning(chain, word);
    acceptedByLength[seed % 4] += expected;
    EXPECT_EQ(must(acceptsLasso(chain, letters[0], letters[1], budget)), expected) << seed;
  }
  for (size_t accepted : acceptedByLength)
    EXPECT_GT(accepted, 10U);
}

TEST(ChainGame, AgreesWithThePapersReductions) {
  size_t count = 240, wonByEve = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    Dice dice(seed);
    ChainInput input = seed % 3 == 0 ? ChainInput::Limit : ChainInput::Letters;
    StackMachine arena = randomPlainArena(dice, seed % 3 == 1 ? 4 : 2, input);
    Chain chain;
    // The paper's claims are every set of states, so the first stack gets few.
    if (seed % 3 == 2)
      chain.push_back(linkOf(randomAutomaton(dice, 1, true)));
    chain.push_back(linkOf(randomAutomaton(dice, 2, true)));

    StackMachine reduced = arena;
    for (const Link &link : chain) {
      if (input == ChainInput::Limit || &link != &chain.front())
        reduced = finiteGameOf(reduced);
      reduced = productWith(reduced, link.automaton(), &link == &chain.back());
    }
    Player winner = winnerOf(arena, input, chain);
    wonByEve += winner == Player::Eve;
    EXPECT_EQ(winner, solvePlainly(reduced, Condition::Parity)) << seed;
  }
  EXPECT_GT(std::min(wonByEve, count - wonByEve), count / 5);
}

TEST(ChainGame, StrategiesPassTheCheck) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    ChainInput input = seed % 2 == 0 ? ChainInput::Limit : ChainInput::Letters;
    StackMachine arena = randomPlainArena(dice, 3, input);
    Chain chain;
    while (chain.size() <= seed % 3)
      chain.push_back(linkOf(randomAutomaton(dice, 2, true)));
    Budget budget;
    StackMachine strategy =
        must(solveChainGame(arena, input, chain, {budget, true})).strategy.value();
    EXPECT_FALSE(must(
        findLostPlay(*makeChainArena(arena, input, chain), strategy.letters, strategy, {budget})))
        << seed;
  }
}

TEST(ChainGame, AgreesWithItsDual) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    StackMachine arena = randomPlainArena(dice, 4, ChainInput::Letters);
    for (MachineMove &move : arena.moves)
      move.on = move.on ? move.on : LetterId(0);
    Link link = linkOf(randomAutomaton(dice, 3, true));
    Player winner = winnerOf(arena, ChainInput::Letters, {link});

    Automaton complement = link.automaton();
    for (Automaton::State &state : complement.states)
      ++state.priority;
    for (StackMachine::State &state : arena.states)
      state.owner = opponent(state.owner);
    EXPECT_EQ(winnerOf(arena, ChainInput::Letters, {must(Link::make(complement, true))}),
              opponent(winner))
        << seed;
  }
}

/// Example 5 (1), and a link that copies its input changes nothing.
TEST(ChainGame, AnyLimitIsStrictUnboundedness) {
  Link copier = linkOf("letters A B\ninitial s\naccept buchi\nstate s final\n"
                       "s -> s on A push A\ns -> s on B push B");
  for (unsigned seed = 0; seed < 150; ++seed) {
    Dice dice(seed);
    StackMachine arena = randomArena(dice, 1, 3 + seed % 4, false);
    EXPECT_EQ(winnerOf(arena, ChainInput::Limit, Chain(1 + seed % 3, copier)),
              solvePlainly(arena, Condition::Unbounded))
        << describe(arena);
  }
}

bool hasBadLimit(const StackMachine &arena, const Chain &chain) {
  PlainArena system(arena);
  auto letterOf = [&](const Move &push) {
    return chain.front().automaton().findLetter(arena.symbols[system.topOf(push.target)]);
  };
  Budget budget;
  return must(findBadLimit(system, {letterOf, [](const Move &) { return true; }}, chain, budget))
      .has_value();
}

/// Where every move pushes, every play has an infinite limit.
TEST(BadLimits, AreWhatAdamWinsWithWhenHeMovesAlone) {
  size_t count = 300, found = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    Dice dice(seed);
    std::string text = "initial q0\n";
    for (unsigned move = 0; move < 4; ++move)
      text += fmt::format("q{} -> q{} push {}\n", move % 3, dice.below(3), "AB"[dice.below(2)]);
    StackMachine arena = machineOf(text);
    for (StackMachine::State &state : arena.states)
      state.owner = Player::Adam;
    Chain chain;
    while (chain.size() <= seed % 3)
      chain.push_back(linkOf(randomAutomaton(dice, 1 + dice.below(2), seed % 2 == 0)));
    bool isBad = hasBadLimit(arena, chain);
    found += isBad;
    EXPECT_EQ(isBad, winnerOf(arena, ChainInput::Limit, chain) == Player::Adam) << seed;
  }
  EXPECT_GT(std::min(found, count - found), count / 10);
}

TEST(BadLimits, AreAllInfiniteLimitsIfTheChainAcceptsNothing) {
  Chain chain{linkOf("letters A B\ninitial s\naccept buchi\ns -> s on A\ns -> s on B")};
  for (unsigned seed = 0; seed < 150; ++seed) {
    Dice dice(seed);
    StackMachine arena = randomArena(dice, 1, 3 + seed % 3, false);
    for (StackMachine::State &state : arena.states)
      state.owner = Player::Eve;
    EXPECT_EQ(hasBadLimit(arena, chain), solvePlainly(arena, Condition::Unbounded) == Player::Eve)
        << describe(arena);
  }
}

/// The words of small chains repeat soon, so a witness can be checked as a lasso.
TEST(ChainGame, WitnessesOfEmptinessAndUniversalityAreRight) {
  size_t checked = 0;
  for (unsigned seed = 0; seed < 160; ++seed) {
    Dice dice(seed);
    bool isAccepted = seed % 2 == 0;
    Chain chain;
    while (chain.size() <= seed % 3)
      chain.push_back(linkOf(randomAutomaton(dice, 2, false)));
    Budget budget;
    std::optional<StackMachine> witness = must(findChainWord(chain, isAccepted, {budget}));
    if (!witness) {
      for (const PeriodicWord &word :
           {PeriodicWord{{}, {"A"}}, {{"A"}, {"B"}}, {{"B"}, {"A", "B", "B"}}})
        EXPECT_NE(acceptsByRunning(chain, word), isAccepted) << seed;
      continue;
    }
    ASSERT_FALSE(requireEndless(*witness, budget));
    std::vector<std::string> prefix;
    for (LetterId letter : must(generatePrefix(*witness, 200, budget)))
      prefix.push_back(witness->letters[letter]);
    auto loop = prefix.begin() + 50;
    for (size_t period = 1; period < 50; ++period)
      if (std::equal(loop + period, prefix.end(), loop)) {
        ++checked;
        EXPECT_EQ(acceptsByRunning(chain, {{prefix.begin(), loop}, {loop, loop + period}}),
                  isAccepted)
            << seed;
        break;
      }
  }
  EXPECT_GT(checked, 80U);
}

} // namespace
} // namespace caretaker
