#include "games/Solve.h"
#include "Commands.h"
#include "GameOptions.h"
#include "TowerGames.h"
#include "games/CheckStrategy.h"
#include "games/Dot.h"
#include "games/machine/BuildMachine.h"
#include "games/machine/MachineText.h"
#include "games/parity/PgFormat.h"
#include "support/Files.h"
#include "support/Format.h"

namespace caretaker {
namespace {

struct SolveArguments {
  GameOptions game;
  std::string solution;
  std::string strategy;
  std::string format = "simplest";
  MachineOutputs outputs;
  std::string arenaDot;
  std::vector<std::string> starts;
  bool wantsRegions = false;

  bool wantsMachine() const { return !strategy.empty() || outputs.any() || format != "simplest"; }
};

void announce(Player winner) { llvm::outs() << nameOf(winner) << " wins\n"; }

llvm::Error solveFinite(const SolveArguments &request, SourceText source, Budget &budget) {
  if (request.wantsMachine() || !request.arenaDot.empty() || !request.starts.empty())
    return inputError("a PGSolver game takes only --solution, which holds its strategies");
  // The text is larger than the game, so it goes as soon as it is read.
  CARETAKER_TAKE(PgFile file, parsePgFile(SourceText(std::move(source))));
  CARETAKER_TAKE(ParitySolution solution, solveParity(file.game, budget));
  announce(solution.winners[file.start]);
  size_t wonByEve = llvm::count(solution.winners, Player::Eve);
  llvm::outs() << fmt::format("from vertex {}; eve wins {} of {} vertices\n",
                              file.numberOf(file.start), wonByEve, file.game.size());
  return request.solution.empty() ? llvm::Error::success()
                                  : writeFile(request.solution, printPgSolution(file, solution));
}

llvm::Error writeMachine(const SolveArguments &request, const BuiltMachine &built) {
  const Automaton &graph = built.machine.graph;
  llvm::StringRef format = nameOf(simplestFormat(built.machine));
  if (!built.explanation.empty())
    llvm::errs() << renderDiagnostic(
        {}, "warning", fmt::format("{}; falling back to {}", built.explanation, format));
  llvm::outs() << fmt::format("strategy: {} (states: {}, symbols: {}, moves: {})\n", format,
                              graph.states.size(), graph.symbols.size(), graph.transitions.size());
  if (!request.strategy.empty())
    CARETAKER_TRY(writeFile(request.strategy, printMachine(built.machine)));
  return request.outputs.write(built.machine);
}

llvm::Error solvePushdown(const SolveArguments &request, const LoadedGame &loaded, Budget &budget) {
  if (!request.wantsMachine()) {
    CARETAKER_TAKE(std::optional<Player> winner, solveSolitaire(loaded.file, loaded.words, budget));
    if (winner) {
      announce(*winner);
      return llvm::Error::success();
    }
  }
  CARETAKER_TAKE(std::unique_ptr<Game> game, Game::make(loaded.file, loaded.words, budget));
  CARETAKER_TAKE(std::unique_ptr<Strategy> strategy,
                 solveGame(game->arena(), game->condition(), budget));
  if (!request.wantsMachine()) {
    CARETAKER_TRY(checkStrategy(game->arena(), game->condition(), *strategy, budget));
    announce(strategy->player());
    return llvm::Error::success();
  }
  CARETAKER_TAKE(BuiltMachine built,
                 buildMachine(*game, *strategy, formatNamed(request.format), budget));
  announce(strategy->player());
  return writeMachine(request, built);
}

llvm::Error solve(const SolveArguments &request) {
  Budget budget(request.game.steps);
  CARETAKER_TAKE(SourceText source, SourceText::read(request.game.path));
  if (isPgFile(source))
    return solveFinite(request, std::move(source), budget);
  if (!request.solution.empty())
    return inputError("--solution is for PGSolver's games; use --strategy for a .game file");
  CARETAKER_TAKE(LoadedGame loaded, loadGame(std::move(source)));
  if (!request.arenaDot.empty())
    CARETAKER_TRY(writeFile(request.arenaDot, printArenaAsDot(loaded.file)));
  if (loaded.file.needsTowers() || !request.starts.empty() || request.wantsRegions) {
    if (request.format != "simplest" || !request.outputs.dot.empty())
      return inputError("a strategy with nested stacks takes only --strategy and --strategy-c");
    return solveTowerGame(
        loaded, {request.starts, request.strategy, request.outputs.c, request.wantsRegions},
        budget);
  }
  return solvePushdown(request, loaded, budget);
}

} // namespace

void addSolveCommand(Command &program) {
  Command command = program.subcommand("solve", "Find the winner of a game, and a strategy");
  auto request = std::make_shared<SolveArguments>();
  request->game.declare(command, "A .game file, or a .pg file in PGSolver's format");
  command.option("--solution", request->solution, "Write a .pg game's solution to this file");
  command.option("--strategy", request->strategy, "Write the winner's strategy to this file");
  std::vector<std::string> formats{"simplest"};
  formats.insert(formats.end(), std::begin(formatNames), std::end(formatNames));
  command.choice("--strategy-format", request->format, formats, "The kind of machine to look for");
  request->outputs.declare(command);
  command.option("--arena-dot", request->arenaDot, "Write the arena to this file for Graphviz");
  command.option("--from", request->starts, "Start in a configuration, such as 'q [[A B] [A]]'");
  command.flag("--regions", request->wantsRegions, "Make the strategy cover every configuration");
  command.examples("  caretaker solve lock.game --strategy lock.strategy\n"
                   "  caretaker solve arbiter.pg --solution arbiter.sol");
  command.onRun([request]() -> llvm::Expected<ExitStatus> {
    CARETAKER_TRY(solve(*request));
    return ExitStatus::Yes;
  });
}

} // namespace caretaker
