#pragma once

#include "GameOptions.h"
#include "chains/SolveFile.h"

namespace caretaker {

/// What `solve` is asked about a game with a chain, a limit, levels or a parameter.
struct TowerQuestions {
  /// Configurations to start in; none for the file's own start.
  std::vector<std::string> starts;
  /// Where to write the strategy, as an automaton and as C.
  std::string strategy;
  std::string c;
  /// Write one automaton for the winners and strategies of all configurations instead.
  bool wantsRegions = false;
};

/// The game must outlive the result, which warns on standard error.
FileServices servicesFor(const LoadedGame &game);

/// Prints the winner from each start, and writes the strategy.
llvm::Error solveTowerGame(const LoadedGame &game, const TowerQuestions &questions, Budget &budget);

/// The file at `path`, or if there is none, the shipped generator called `name`.
llvm::Expected<SourceText> readGeneratorText(llvm::StringRef path, llvm::StringRef name);

} // namespace caretaker
