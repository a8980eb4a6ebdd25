#include "higher/PlayNested.h"

#include "higher/Generator.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// The end of a stack that fits on a line beside a move.
constexpr size_t shownCharacters = 60;

class NestedBoard final : public GameBoard {
public:
  NestedBoard(const StackMachine &arena, llvm::ArrayRef<std::string> names)
      : arena(arena), names(names), movesFrom(arena.movesBySource()), state(arena.initial),
        stack(arena.level) {}

  Player owner() const override { return arena.states[state].owner; }

  std::string position() const override {
    const std::string &name = arena.states[state].name;
    if (arena.symbols.empty() && arena.level == 1)
      return name;
    std::string text = stack.spell(arena);
    if (text.size() > shownCharacters)
      if (size_t blank = text.find(' ', text.size() - shownCharacters); blank != text.npos)
        text.replace(0, blank, "...");
    return name + " " + text;
  }

  std::vector<Option> options() const override {
    std::vector<Option> result;
    for (uint32_t index : applicable())
      result.push_back({names[index], arena.states[arena.moves[index].target].name});
    return result;
  }

  llvm::Error take(size_t option) override {
    const MachineMove &move = arena.moves[applicable()[option]];
    stack.apply(move);
    state = move.target;
    return llvm::Error::success();
  }

private:
  std::vector<uint32_t> applicable() const {
    std::vector<uint32_t> result = movesFrom[state];
    llvm::erase_if(result, [&](uint32_t at) { return !HigherStack(stack).apply(arena.moves[at]); });
    return result;
  }

  const StackMachine &arena;
  llvm::ArrayRef<std::string> names;
  IdVector<StateId, std::vector<uint32_t>> movesFrom;
  StateId state;
  HigherStack stack;
};

class ParameterBoard final : public GameBoard {
public:
  ParameterBoard(std::unique_ptr<GameBoard> rounds, const StackMachine &generator)
      : rounds(std::move(rounds)), generator(generator), run(generator) {}

  Player owner() const override { return rounds->owner(); }
  std::string position() const override {
    return fmt::format("round {}, {}", round, generator.letters[parameter]);
  }
  std::vector<Option> options() const override { return rounds->options(); }

  llvm::Error take(size_t option) override {
    CARETAKER_TRY(rounds->take(option));
    if (owner() == Player::Eve)
      return llvm::Error::success();
    ++round;
    return readParameter();
  }

  llvm::Error readParameter() {
    Budget budget(mostSilentMoves);
    return run.next(budget).moveInto(parameter);
  }

private:
  std::unique_ptr<GameBoard> rounds;
  const StackMachine &generator;
  MachineRun run;
  size_t round = 0;
  LetterId parameter;
};

class NestedRival final : public Rival {
public:
  explicit NestedRival(const StackMachine &strategy) : strategy(strategy), run(strategy) {}

  Player player() const override { return *strategy.player; }

  std::string choose() override {
    LetterId letter = emitted().value_or(LetterId());
    return letter ? strategy.letters[letter] : "";
  }

  bool observe(llvm::StringRef name) override {
    auto found = llvm::find(strategy.letters, name);
    return found != strategy.letters.end() && emitted() == LetterId() &&
           run.read(LetterId(found - strategy.letters.begin()));
  }

private:
  /// A none letter if it has to read first; nothing if its silent moves do not end.
  std::optional<LetterId> emitted() {
    Budget budget(mostSilentMoves);
    return llvm::expectedToStdOptional(run.next(budget));
  }

  const StackMachine &strategy;
  MachineRun run;
};

} // namespace

std::unique_ptr<GameBoard> boardOf(const StackMachine &arena, llvm::ArrayRef<std::string> names) {
  return std::make_unique<NestedBoard>(arena, names);
}

llvm::Expected<std::unique_ptr<GameBoard>> withParameter(std::unique_ptr<GameBoard> rounds,
                                                         const StackMachine &generator) {
  auto board = std::make_unique<ParameterBoard>(std::move(rounds), generator);
  CARETAKER_TRY(board->readParameter());
  return board;
}

std::unique_ptr<Rival> rivalOf(const StackMachine &strategy) {
  return std::make_unique<NestedRival>(strategy);
}

} // namespace caretaker
