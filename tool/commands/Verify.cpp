#include "Commands.h"
#include "StatusLine.h"
#include "TowerGames.h"
#include "games/machine/MachineText.h"
#include "games/machine/VerifyMachine.h"
#include "games/parity/PgFormat.h"
#include "higher/MachineToC.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

struct VerifyRequest {
  GameOptions game;
  std::string strategy;
  MachineOutputs outputs;
};

ExitStatus answer(bool isRight, llvm::StringRef detail) {
  llvm::outs() << (isRight ? "yes\n" : "no\n") << detail << '\n';
  return isRight ? ExitStatus::Yes : ExitStatus::No;
}

llvm::Expected<ExitStatus> verifySolution(const SourceText &game, const SourceText &text) {
  CARETAKER_TAKE(PgFile file, parsePgFile(game));
  CARETAKER_TAKE(ParitySolution solution, parsePgSolution(file, text));
  Vertex flaw = findFlaw(file.game, solution);
  if (flaw == noVertex)
    return answer(true, "both players' strategies win their regions");
  return answer(false, fmt::format("{}'s strategy does not win from vertex {}",
                                   nameOf(solution.winners[flaw]), file.numberOf(flaw)));
}

ExitStatus refute(Player loser, llvm::StringRef play, bool isEndless) {
  const char *player = nameOf(loser);
  return answer(false, isEndless      ? fmt::format("{} loses the play: {}", player, play)
                       : play.empty() ? fmt::format("{} has no first move", player)
                                      : fmt::format("{} cannot go on after: {}", player, play));
}

llvm::Expected<ExitStatus> verifyNested(const VerifyRequest &request, const LoadedGame &game,
                                        const SourceText &text, Budget &budget) {
  if (!request.outputs.dot.empty())
    return inputError("a strategy with nested stacks takes only --strategy-c");
  CARETAKER_TAKE(StackMachine strategy, parseNestedStrategy(text));
  StatusLine status;
  CARETAKER_TAKE(
      std::optional<LostPlay> lost,
      verifyTowerFile(game.file, strategy, servicesFor(game), {budget, false, status.listener()}));
  status.clear();
  if (lost)
    return refute(*strategy.player, llvm::join(lost->moves, " ") + (lost->isWhole ? "" : " ..."),
                  !lost->isWhole);
  const char *player = nameOf(*strategy.player);
  answer(true, fmt::format("this strategy of level {} wins for {}", strategy.level, player));
  if (!request.outputs.c.empty())
    CARETAKER_TRY(writeFile(
        request.outputs.c, machineToC(strategy, fmt::format("A winning strategy for {}", player))));
  return ExitStatus::Yes;
}

llvm::Expected<ExitStatus> verify(const VerifyRequest &request) {
  CARETAKER_TAKE(SourceText source, SourceText::read(request.game.path));
  CARETAKER_TAKE(SourceText text, SourceText::read(request.strategy));
  if (isPgFile(source) && !request.outputs.any())
    return verifySolution(source, text);
  Budget budget(request.game.steps);
  CARETAKER_TAKE(LoadedGame loaded, loadGame(std::move(source)));
  if (loaded.file.needsTowers())
    return verifyNested(request, loaded, text, budget);
  CARETAKER_TAKE(std::unique_ptr<Game> game, Game::make(loaded.file, loaded.words, budget));
  CARETAKER_TAKE(Machine machine, parseMachine(text));
  CARETAKER_TAKE(std::optional<Lasso> lost, findLostPlay(*game, machine, budget));
  if (lost)
    return refute(machine.player, spellPlay(*game, *lost), !lost->loop.empty());
  answer(true, fmt::format("this {} strategy wins for {}", nameOf(simplestFormat(machine)),
                           nameOf(machine.player)));
  CARETAKER_TRY(request.outputs.write(machine));
  return ExitStatus::Yes;
}

} // namespace

void addVerifyCommand(Command &program) {
  Command command = program.subcommand("verify", "Check that a strategy wins a game");
  auto request = std::make_shared<VerifyRequest>();
  request->game.declare(command, "A .game file, or a .pg file in PGSolver's format");
  command.required("strategy", request->strategy, "A strategy, or a .pg game's solution");
  request->outputs.declare(command);
  command.examples("  caretaker verify lock.game lock.strategy --strategy-c lock.c");
  command.onRun([request] { return verify(*request); });
}

} // namespace caretaker
