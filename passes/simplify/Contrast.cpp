#include "simplify/Contrast.h"

#include "automata/Boolean.h"
#include "automata/Inclusion.h"

namespace caretaker {
namespace {

/// Each costs a few membership tests. This reaches length 5 over two letters, and 3 over four.
constexpr size_t continuationsTried = 85;
/// A proof that works needs few steps, and one that fails takes all that it gets.
constexpr uint64_t partsForAProof = 64;

Letters joined(Letters first, const Letters &second, size_t times = 1) {
  for (; times > 0; --times)
    llvm::append_range(first, second);
  return first;
}

/// Builds a nondeterministic Büchi automaton for one side of a contrast, with any k and n each
/// time.
class SideBuilder {
public:
  explicit SideBuilder(const Alphabet &alphabet) {
    for (const Letter &letter : alphabet)
      side.alphabet.add({letter.name});
    side.initial = {addState()};
  }

  Automaton build(const Contrast &contrast, bool isBalanced) {
    const Pump &pump = contrast.pump;
    // The extra symbols are never read. They keep this stack as high as the other automaton's.
    SymbolId extra = side.symbols.add("Extra"), floor = side.symbols.add("Floor"),
             counted = side.symbols.add("Counted");
    StateId start = read(side.initial.front(), pump.x), at = start;
    if (!isBalanced) {
      StateId more = step(start);
      at = read(step(more, {}, extra), joined({}, pump.y, pump.period));
      link(at, more);
    }
    StateId rising = step(at, {}, floor);
    link(read(step(rising, {}, counted), pump.y), rising);
    StateId falling = read(step(rising), pump.z);
    link(read(step(falling, counted), pump.v), falling);
    StateId after = read(step(falling, floor), pump.t);
    StateId end = step(read(after, contrast.loop));
    side.states[end].priority = 0;
    link(end, contrast.repeats ? start : after);
    return std::move(side);
  }

private:
  StateId addState() { return side.states.add({std::to_string(side.states.size())}); }

  Transition &link(StateId source, StateId target) {
    return side.transitions.emplace_back(Transition{source, target});
  }

  StateId step(StateId source, SymbolId popped = {}, SymbolId pushed = {}) {
    Transition &move = link(source, addState());
    if (popped)
      std::tie(move.top, move.pops) = std::pair(popped, true);
    if (pushed)
      move.pushed = {pushed};
    return move.target;
  }

  StateId read(StateId state, const Letters &word) {
    for (LetterId letter : word) {
      Transition &move = link(state, addState());
      move.letter = letter;
      state = move.target;
    }
    return state;
  }

  Automaton side;
};

llvm::Expected<bool> acceptsSample(const Automaton &automaton, const Contrast &contrast, size_t k,
                                   size_t n, Budget &budget) {
  const Pump &pump = contrast.pump;
  Letters block = joined(joined({}, pump.y, k + n * pump.period), pump.z);
  block = joined(joined(std::move(block), pump.v, k), pump.t);
  Word word;
  auto spell = [&](const Letters &letters, std::vector<std::string> &part) {
    for (LetterId letter : letters)
      part.push_back(automaton.alphabet[letter].name);
  };
  spell(pump.x, word.stem);
  spell(block, contrast.repeats ? word.loop : word.stem);
  spell(contrast.loop, word.loop);
  return accepts(automaton, word, budget);
}

/// Also sets `acceptsBalanced`.
llvm::Expected<bool> confirm(const Automaton &automaton, const Automaton &others,
                             Contrast &contrast, Budget &budget) {
  CARETAKER_TAKE(contrast.acceptsBalanced, acceptsSample(automaton, contrast, 0, 0, budget));
  for (auto [k, n] : {std::pair(0, 1), {1, 0}, {0, 2}, {2, 1}, {3, 0}, {0, 12}, {12, 0}}) {
    CARETAKER_TAKE(bool isAccepted, acceptsSample(automaton, contrast, k, n, budget));
    if ((isAccepted == contrast.acceptsBalanced) != (n == 0))
      return false;
  }
  for (bool isBalanced : {true, false}) {
    Automaton side = SideBuilder(automaton.alphabet).build(contrast, isBalanced);
    const Automaton &wider = isBalanced == contrast.acceptsBalanced ? automaton : others;
    CARETAKER_TAKE(auto outside, attempt(budget, partsForAProof, [&](Budget &part) {
                     return findDifference(side, wider, part);
                   }));
    if (!outside || *outside)
      return false;
  }
  return true;
}

} // namespace

llvm::Expected<std::optional<Contrast>> findContrast(const Automaton &automaton, const Pump &pump,
                                                     Budget &budget) {
  CARETAKER_TAKE(Automaton others, complement(automaton, budget));
  std::deque<Letters> words(1);
  for (size_t next = 0; next < std::min(words.size(), continuationsTried); ++next) {
    const Letters &word = words[next];
    for (LetterId letter : automaton.alphabet.ids())
      if (words.size() < continuationsTried)
        words.push_back(joined(word, {letter}));
    std::vector<Contrast> candidates{{pump, word, true}, {pump, joined(word, pump.x), true}};
    for (auto split = word.begin(); split != word.end(); ++split) {
      candidates.push_back({pump, {split, word.end()}});
      candidates.back().pump.t = joined(pump.t, {word.begin(), split});
    }
    for (Contrast &contrast : candidates) {
      CARETAKER_TAKE(bool isProved, confirm(automaton, others, contrast, budget));
      if (isProved)
        return std::move(contrast);
    }
  }
  return std::nullopt;
}

} // namespace caretaker
