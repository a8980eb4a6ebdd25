#include "Commands.h"
#include "GameOptions.h"
#include "games/machine/MachineText.h"
#include "games/machine/VerifyMachine.h"
#include "games/parity/PgFormat.h"
#include "support/Format.h"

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

llvm::Expected<ExitStatus> verify(const VerifyRequest &request) {
  CARETAKER_TAKE(SourceText source, SourceText::read(request.game.path));
  CARETAKER_TAKE(SourceText text, SourceText::read(request.strategy));
  if (isPgFile(source) && !request.outputs.any())
    return verifySolution(source, text);
  Budget budget(request.game.steps);
  CARETAKER_TAKE(std::unique_ptr<Game> game, loadPushdownGame(std::move(source), budget));
  CARETAKER_TAKE(Machine machine, parseMachine(text));
  CARETAKER_TAKE(std::optional<Lasso> lost, findLostPlay(*game, machine, budget));
  const char *player = nameOf(machine.player);
  if (lost) {
    std::string play = spellPlay(*game, *lost);
    return answer(false, !lost->loop.empty() ? fmt::format("{} loses the play: {}", player, play)
                         : play.empty()      ? fmt::format("{} has no first move", player)
                                        : fmt::format("{} cannot go on after: {}", player, play));
  }
  answer(true,
         fmt::format("this {} strategy wins for {}", nameOf(simplestFormat(machine)), player));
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
