#include "higher/LevelGame.h"

#include "higher/LevelArena.h"
#include "higher/nested/SolveNested.h"
#include "support/Format.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

MachineMove levelMove(LevelAction action, uint32_t level) {
  MachineMove move;
  move.action = action;
  move.actionLevel = level;
  return move;
}

/// Reads a stack from left to right, and adds moves that build it.
class StackBuilder {
public:
  StackBuilder(StackMachine &arena, const SourceText &source, llvm::StringRef text)
      : arena(arena), source(source), unread(text) {}

  llvm::Error build(StateId target) {
    last = arena.initial = arena.states.add({"(start)"});
    CARETAKER_TRY(readStack(arena.level).takeError());
    if (!(unread = unread.ltrim()).empty())
      return source.errorAt(unread, "expected nothing after the stack");
    addMove().target = target;
    return llvm::Error::success();
  }

private:
  /// Moves that leave a stack empty again.
  using Clearing = std::vector<MachineMove>;

  MachineMove &addMove(MachineMove move = {}) {
    move.source = last;
    move.target = last = arena.states.add({"(start)"});
    return arena.moves.emplace_back(std::move(move));
  }

  bool accept(llvm::StringRef bracket) { return (unread = unread.ltrim()).consume_front(bracket); }

  /// Builds the topmost stack of that level, which is empty so far. Recurses once a level.
  llvm::Expected<Clearing> readStack(uint32_t level) {
    if (!accept("["))
      return source.errorAt(unread, fmt::format("expected '[' to open a stack of level {}", level));
    if (level == 1)
      return readSymbols();
    CARETAKER_TAKE(Clearing first, readStack(level - 1));
    Clearing clearing, previous = first;
    while (!accept("]")) {
      addMove(levelMove(LevelAction::Copy, level));
      for (const MachineMove &move : previous)
        addMove(move);
      CARETAKER_TAKE(previous, readStack(level - 1));
      clearing.push_back(levelMove(LevelAction::Drop, level));
    }
    llvm::append_range(clearing, first);
    return clearing;
  }

  llvm::Expected<Clearing> readSymbols() {
    Clearing clearing;
    while (!accept("]")) {
      llvm::StringRef name = unread.take_front(unread.find_first_of("[] \t\n"));
      auto found = llvm::find(arena.symbols, name);
      if (found == arena.symbols.end())
        return source.errorAt(name, name.empty()
                                        ? "expected a stack symbol or ']'"
                                        : fmt::format("no move uses the symbol '{}'{}", name,
                                                      suggestion(name, arena.symbols)));
      unread = unread.drop_front(name.size());
      SymbolId symbol(found - arena.symbols.begin());
      addMove().pushed = {symbol};
      MachineMove &pop = clearing.emplace_back();
      pop.top = symbol;
      pop.pops = true;
    }
    std::reverse(clearing.begin(), clearing.end());
    return clearing;
  }

  StackMachine &arena;
  const SourceText &source;
  llvm::StringRef unread;
  StateId last;
};

/// A machine's arena with an automaton that follows its letters. Only a state that a letter has
/// just led to has a priority.
class JudgedArena : public NestedArena {
public:
  JudgedArena(const StackMachine &machine, StairVpa &condition)
      : machine(machine), arena(makeLevelArena(machine)), condition(condition) {}

  uint32_t levels() const override { return arena->levels(); }
  StateId initial() override {
    return states.intern({arena->initial(), condition.initial(), false});
  }
  Player owner(StateId state) override { return arena->owner(std::get<0>(states[state])); }

  Priority priority(StateId state) override {
    auto [position, progress, hasRead] = states[state];
    return hasRead ? condition.priority(progress) : noPriority;
  }

  llvm::SmallVector<NestedMove, 4> moves(StateId state) override {
    auto [position, progress, hasRead] = states[state];
    llvm::SmallVector<NestedMove, 4> result = arena->moves(position);
    for (NestedMove &move : result) {
      if (move.kind == MoveKind::Pop)
        move.exit = exits.intern({move.exit, progress});
      else if (LetterId letter = move.label ? machine.moves[move.label.index()].on : LetterId())
        move.target =
            states.intern({move.target, condition.read(progress, letter, {}).target, true});
      else
        move.target = states.intern({move.target, progress, false});
    }
    return result;
  }

  StateId resume(uint32_t level, SymbolId saved, ExitId exit) override {
    return states.intern(
        {arena->resume(level, saved, exits[exit].first), exits[exit].second, false});
  }

private:
  const StackMachine &machine;
  std::unique_ptr<NestedArena> arena;
  StairVpa &condition;
  Interner<StateId, std::tuple<StateId, StateId, bool>> states;
  Interner<ExitId, std::pair<ExitId, StateId>> exits;
};

llvm::Expected<Solved> solveLevels(NestedArena &arena, size_t moveCount,
                                   const SolveRequest &request) {
  return solveNested(arena, namesOfLevels(arena.levels()), moveCount, request);
}

} // namespace

llvm::Expected<Solved> solveLevelGame(const StackMachine &arena, const SolveRequest &request) {
  return solveLevels(*makeLevelArena(arena), arena.moves.size(), request);
}

std::unique_ptr<NestedArena> makeJudgedArena(const StackMachine &machine, StairVpa &condition) {
  return std::make_unique<JudgedArena>(machine, condition);
}

llvm::Expected<Solved> solveLevelGame(const StackMachine &arena, StairVpa &condition,
                                      const SolveRequest &request) {
  return solveLevels(*makeJudgedArena(arena, condition), arena.moves.size(), request);
}

void renameLetters(StackMachine &strategy, llvm::ArrayRef<std::string> names) {
  strategy.letters.clear();
  llvm::StringMap<LetterId> letters;
  for (const std::string &name : names)
    if (LetterId &letter = letters[name]; !letter)
      letter = strategy.letters.add(name);
  for (MachineMove &move : strategy.moves)
    for (LetterId *letter : {&move.on, &move.emit})
      if (*letter)
        *letter =
            letter->index() < names.size() ? letters.lookup(names[letter->index()]) : LetterId();
}

llvm::Expected<StackMachine> solveAllConfigurations(const StackMachine &arena,
                                                    llvm::ArrayRef<std::string> moveNames,
                                                    const SolveRequest &request) {
  // Adam builds a configuration, and Eve picks her side: the arena or its dual. So she wins.
  StackMachine game = arena;
  std::vector<std::string> names = moveNames;
  auto dual = [&](StateId state) { return StateId(arena.states.size() + state.index()); };
  auto addMove = [&](StateId source, StateId target, std::string name,
                     MachineMove move = {}) -> MachineMove & {
    names.push_back(std::move(name));
    std::tie(move.source, move.target) = std::pair(source, target);
    return game.moves.emplace_back(std::move(move));
  };
  for (const StackMachine::State &state : arena.states)
    game.states.add({state.name, opponent(state.owner), state.priority + 1});
  for (auto [move, name] : llvm::zip_equal(arena.moves, moveNames))
    addMove(dual(move.source), dual(move.target), name, move);

  StateId builder = game.initial = game.states.add({"", Player::Adam, 0});
  for (SymbolId symbol : arena.symbols.ids()) {
    addMove(builder, builder, "push:" + arena.symbols[symbol]).pushed = {symbol};
    MachineMove &pop = addMove(builder, builder, "pop:" + arena.symbols[symbol]);
    std::tie(pop.top, pop.pops) = std::pair(symbol, true);
  }
  for (uint32_t level = 2; level <= arena.level; ++level) {
    addMove(builder, builder, fmt::format("copy:{}", level), levelMove(LevelAction::Copy, level));
    addMove(builder, builder, fmt::format("drop:{}", level), levelMove(LevelAction::Drop, level));
  }
  for (StateId state : arena.states.ids()) {
    StateId verdict = game.states.add({"", Player::Eve});
    addMove(builder, verdict, "at:" + arena.states[state].name);
    addMove(verdict, state, nameOf(Player::Eve));
    addMove(verdict, dual(state), nameOf(Player::Adam));
  }

  CARETAKER_TAKE(Solved solved, solveLevelGame(game, {request.budget, true, request.progress}));
  assert(solved.winner == Player::Eve);
  renameLetters(*solved.strategy, names);
  solved.strategy->player.reset();
  return std::move(*solved.strategy);
}

llvm::Error startAt(StackMachine &arena, const SourceText &configuration) {
  llvm::StringRef text = configuration.text().ltrim();
  llvm::StringRef name = text.take_front(text.find_first_of("[ \t\n"));
  for (StateId state : arena.states.ids())
    if (arena.states[state].name == name)
      return StackBuilder(arena, configuration, text.drop_front(name.size())).build(state);
  return configuration.errorAt(name, fmt::format("the game has no state '{}'", name));
}

} // namespace caretaker
