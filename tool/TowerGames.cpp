#include "TowerGames.h"

#include "StatusLine.h"
#include "higher/MachineToC.h"
#include "spec/Packs.h"
#include "support/Files.h"
#include "support/Format.h"

#include <llvm/Support/FileSystem.h>

namespace caretaker {
namespace {

llvm::Error writeMachine(const StackMachine &strategy, llvm::StringRef title,
                         const TowerQuestions &questions) {
  llvm::outs() << fmt::format("{}: level {} (states: {}, symbols: {}, moves: {})\n",
                              questions.wantsRegions ? "regions" : "strategy", strategy.level,
                              strategy.states.size(), strategy.symbols.size(),
                              strategy.moves.size());
  if (!questions.strategy.empty())
    CARETAKER_TRY(writeFile(questions.strategy,
                            fmt::format("# {}.\n{}", title, printStackMachine(strategy))));
  return questions.c.empty() ? llvm::Error::success()
                             : writeFile(questions.c, machineToC(strategy, title));
}

} // namespace

llvm::Expected<SourceText> readGeneratorText(llvm::StringRef path, llvm::StringRef name) {
  std::optional<SourceText> shipped = findShippedGenerator(name);
  if (shipped && !llvm::sys::fs::is_regular_file(path))
    return std::move(*shipped);
  return SourceText::read(path);
}

FileServices servicesFor(const LoadedGame &game) {
  const GameFile &file = game.file;
  return {game.words, game.atoms,
          [&file] { return readGeneratorText(file.pathOf(file.parameter), file.parameter); },
          [](llvm::StringRef warning) { llvm::errs() << warning; }};
}

llvm::Error solveTowerGame(const LoadedGame &game, const TowerQuestions &questions,
                           Budget &budget) {
  const GameFile &file = game.file;
  bool wantsStrategy = !questions.strategy.empty() || !questions.c.empty();
  if (wantsStrategy && questions.starts.size() > 1)
    return inputError("a strategy has one start; give --from only once");
  if (questions.wantsRegions && !wantsStrategy)
    return inputError("--regions needs --strategy or --strategy-c to write to");
  FileServices services = servicesFor(game);

  std::vector<std::optional<SourceText>> starts;
  for (const std::string &start : questions.starts)
    starts.emplace_back(SourceText("--from", start));
  starts.resize(std::max<size_t>(starts.size(), 1));
  for (const std::optional<SourceText> &start : starts) {
    StatusLine status;
    CARETAKER_TAKE(Solved solved, solveTowerFile(file, start ? &*start : nullptr, services,
                                                 {budget, wantsStrategy, status.listener()}));
    if (questions.wantsRegions) {
      CARETAKER_TAKE(solved.strategy, solveRegions(file, {budget, true, status.listener()}));
    }
    status.clear();
    services.warn = [](llvm::StringRef) {};
    llvm::outs() << nameOf(solved.winner) << " wins\n";
    if (wantsStrategy)
      return writeMachine(*solved.strategy,
                          questions.wantsRegions
                              ? "The winning regions and strategies"
                              : fmt::format("A winning strategy for {}", nameOf(solved.winner)),
                          questions);
  }
  return llvm::Error::success();
}

} // namespace caretaker
