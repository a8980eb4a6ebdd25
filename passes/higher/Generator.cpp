#include "higher/Generator.h"

#include "higher/LevelArena.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// How far a generator is run to show where it stops: a few milliseconds.
constexpr uint64_t explanationSteps = 100'000;
/// A longer configuration would only bury the message.
constexpr size_t longestConfiguration = 200;

/// Tells only whether a word is empty.
class Emptiness : public Monoid {
public:
  explicit Emptiness(const StackMachine &generator) : generator(generator) {}
  EffectId effectOf(LabelId label) override {
    return generator.moves[label.index()].emit ? EffectId(0) : EffectId();
  }

private:
  EffectId product(EffectId first, EffectId) override { return first; }

  const StackMachine &generator;
};

/// Tells which letters a word has.
class LetterSets : public Monoid {
public:
  explicit LetterSets(const StackMachine &generator) : generator(generator) {}
  EffectId effectOf(LabelId label) override {
    LetterId letter = generator.moves[label.index()].emit;
    return letter ? sets.intern({letter}) : EffectId();
  }

  Interner<EffectId, std::vector<LetterId>> sets;

private:
  EffectId product(EffectId first, EffectId second) override {
    std::vector<LetterId> both;
    std::ranges::set_union(sets[first], sets[second], std::back_inserter(both));
    return sets.intern(std::move(both));
  }

  const StackMachine &generator;
};

Place fileOf(const StackMachine &generator) {
  return {generator.source ? generator.source->name() : "", 0, 0, ""};
}

/// Says where the generator stops, if that is soon.
std::string describeStop(const StackMachine &generator) {
  Budget budget(explanationSteps);
  MachineRun run(generator);
  for (size_t count = 0;; ++count) {
    llvm::Expected<LetterId> letter = run.next(budget);
    if (!letter) {
      llvm::consumeError(letter.takeError());
      return "";
    }
    if (!*letter)
      return fmt::format(": after {} letters no move applies in '{:.{}}'", count, run.spell(),
                         longestConfiguration);
  }
}

} // namespace

llvm::Expected<StackMachine> parseGenerator(const SourceText &source) {
  CARETAKER_TAKE(StackMachine generator, parseStackMachine(source));
  if (generator.player)
    return inputError(fileOf(generator), "this file has a 'player', so it is a strategy");
  for (const MachineMove &move : generator.moves) {
    if (move.on)
      return inputError(generator.placeOf(move),
                        "a generator reads nothing; write 'emit' in place of 'on'");
    if (move.emit && llvm::StringRef(generator.letters[move.emit]).contains(','))
      return inputError(generator.placeOf(move), "a move emits one letter, without commas");
  }
  return generator;
}

llvm::Expected<Lookahead::Segments> findEndlessSegments(const StackMachine &generator,
                                                        NestedArena &arena, Lookahead &lookahead) {
  CARETAKER_TAKE(std::optional<Lookahead::Segments> segments, lookahead.findSegments());
  if (segments) {
    if (llvm::any_of(llvm::drop_begin(segments->effects, segments->loopStart),
                     [](EffectId effect) { return static_cast<bool>(effect); }))
      return std::move(*segments);
    return inputError(fileOf(generator), "the generator emits only finitely many letters: from "
                                         "some point on it runs without an 'emit'");
  }
  auto offered = arena.moves(lookahead.stuckAt());
  if (offered.empty())
    return inputError(fileOf(generator), "the generator stops" + describeStop(generator));
  const MachineMove &first = generator.moves[offered[0].label.index()];
  const MachineMove &second = generator.moves[offered[1].label.index()];
  return inputError(generator.placeOf(second),
                    fmt::format("the generator is not deterministic: its run comes to a point "
                                "where both this move and '{}' (line {}) apply",
                                generator.spell(first), generator.placeOf(first).line));
}

llvm::Error requireEndless(const StackMachine &generator, Budget &budget) {
  std::unique_ptr<NestedArena> arena = makeLevelArena(generator);
  Emptiness emptiness(generator);
  Lookahead lookahead(*arena, emptiness, budget);
  return findEndlessSegments(generator, *arena, lookahead).takeError();
}

llvm::Expected<std::vector<LetterId>> recurringLetters(const StackMachine &generator,
                                                       Budget &budget) {
  std::unique_ptr<NestedArena> arena = makeLevelArena(generator);
  LetterSets letters(generator);
  Lookahead lookahead(*arena, letters, budget);
  CARETAKER_TAKE(Lookahead::Segments segments, findEndlessSegments(generator, *arena, lookahead));
  EffectId loop;
  for (EffectId effect : llvm::drop_begin(segments.effects, segments.loopStart))
    loop = letters.join(loop, effect);
  return letters.sets[loop];
}

const MachineMove *MachineRun::take(LetterId on) {
  for (uint32_t index : movesFrom[state])
    if (const MachineMove &move = machine.moves[index]; move.on == on && stack.apply(move)) {
      state = move.target;
      return &move;
    }
  return nullptr;
}

llvm::Expected<LetterId> MachineRun::next(Budget &budget) {
  while (true) {
    size_t before = stack.size();
    const MachineMove *move = take({});
    // Copying cells is quick, but those beyond the peak take memory too.
    size_t after = stack.size(), peakBefore = std::exchange(peak, std::max(peak, after));
    if (!budget.spend(1 + (std::max(after, before) - before) / 8 + (peak - peakBefore)))
      return budget.error("running the generator");
    if (!move || move->emit)
      return move ? move->emit : LetterId();
  }
}

std::string MachineRun::spell() const {
  return machine.states[state].name + " " + stack.spell(machine);
}

llvm::Expected<std::vector<LetterId>> generatePrefix(const StackMachine &generator, size_t count,
                                                     Budget &budget) {
  MachineRun run(generator);
  std::vector<LetterId> letters;
  while (letters.size() < count) {
    CARETAKER_TAKE(letters.emplace_back(), run.next(budget));
  }
  return letters;
}

} // namespace caretaker
