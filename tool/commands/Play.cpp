#include "games/machine/Play.h"
#include "Commands.h"
#include "StatusLine.h"
#include "TowerGames.h"
#include "games/Solve.h"
#include "games/machine/BuildMachine.h"
#include "games/machine/MachineText.h"
#include "higher/Generator.h"
#include "higher/PlayNested.h"

#include <iostream>

namespace caretaker {
namespace {

struct PlayRequest {
  GameOptions game;
  std::string strategy;
};

llvm::Expected<Machine> findRival(const PlayRequest &request, const Game &game, Budget &budget) {
  if (!request.strategy.empty()) {
    CARETAKER_TAKE(SourceText text, SourceText::read(request.strategy));
    return parseMachine(text);
  }
  CARETAKER_TAKE(std::unique_ptr<Strategy> strategy,
                 solveGame(game.arena(), game.condition(), budget));
  CARETAKER_TAKE(BuiltMachine built, buildMachine(game, *strategy, Format::Pushdown, budget));
  return std::move(built.machine);
}

std::optional<std::string> readLine() {
  std::string line;
  return std::getline(std::cin, line) ? std::optional(line) : std::nullopt;
}

llvm::Expected<StackMachine> findNestedRival(const PlayRequest &request, const LoadedGame &game,
                                             Budget &budget) {
  if (!request.strategy.empty()) {
    CARETAKER_TAKE(SourceText text, SourceText::read(request.strategy));
    return parseNestedStrategy(text);
  }
  StatusLine status;
  CARETAKER_TAKE(Solved solved, solveTowerFile(game.file, nullptr, servicesFor(game),
                                               {budget, true, status.listener()}));
  return std::move(*solved.strategy);
}

llvm::Error playNested(const PlayRequest &request, const LoadedGame &game, Budget &budget) {
  CARETAKER_TAKE(StackMachine rival, findNestedRival(request, game, budget));
  CARETAKER_TAKE(NamedArena arena, namedArenaOf(game.file, budget));
  StackMachine generator;
  std::unique_ptr<GameBoard> board = boardOf(arena.machine, arena.names);
  if (!game.file.parameter.empty()) {
    CARETAKER_TAKE(SourceText text, servicesFor(game).generator());
    CARETAKER_TAKE(generator, parseGenerator(text));
    CARETAKER_TRY(requireEndless(generator, budget));
    CARETAKER_TAKE(board, withParameter(std::move(board), generator));
  }
  return playAgainst(*board, *rivalOf(rival), readLine, llvm::outs());
}

llvm::Error play(const PlayRequest &request) {
  Budget budget(request.game.steps);
  CARETAKER_TAKE(SourceText source, SourceText::read(request.game.path));
  CARETAKER_TAKE(LoadedGame loaded, loadGame(std::move(source)));
  if (loaded.file.needsTowers())
    return playNested(request, loaded, budget);
  CARETAKER_TAKE(std::unique_ptr<Game> game, Game::make(loaded.file, loaded.words, budget));
  CARETAKER_TAKE(Machine rival, findRival(request, *game, budget));
  return playAgainst(*boardOf(game->rules()), *rivalOf(rival), readLine, llvm::outs());
}

} // namespace

void addPlayCommand(Command &program) {
  Command command = program.subcommand("play", "Play a game against a strategy, in the terminal");
  auto request = std::make_shared<PlayRequest>();
  request->game.declare(command, "A .game file");
  command.option("strategy", request->strategy, "Your opponent; by default, a winning strategy");
  command.examples("  caretaker play lock.game");
  command.onRun([request]() -> llvm::Expected<ExitStatus> {
    CARETAKER_TRY(play(*request));
    return ExitStatus::Yes;
  });
}

} // namespace caretaker
