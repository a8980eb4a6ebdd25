#include "games/machine/Play.h"
#include "Commands.h"
#include "GameOptions.h"
#include "games/Solve.h"
#include "games/machine/BuildMachine.h"
#include "games/machine/MachineText.h"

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

llvm::Expected<ExitStatus> play(const PlayRequest &request) {
  Budget budget(request.game.steps);
  CARETAKER_TAKE(SourceText source, SourceText::read(request.game.path));
  CARETAKER_TAKE(std::unique_ptr<Game> game, loadPushdownGame(std::move(source), budget));
  CARETAKER_TAKE(Machine rival, findRival(request, *game, budget));
  CARETAKER_TRY(playAgainst(game->rules(), rival, readLine, llvm::outs()));
  return ExitStatus::Yes;
}

} // namespace

void addPlayCommand(Command &program) {
  Command command = program.subcommand("play", "Play a game against a strategy, in the terminal");
  auto request = std::make_shared<PlayRequest>();
  request->game.declare(command, "A .game file");
  command.option("strategy", request->strategy, "Your opponent; by default, a winning strategy");
  command.examples("  caretaker play lock.game");
  command.onRun([request] { return play(*request); });
}

} // namespace caretaker
