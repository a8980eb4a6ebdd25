#pragma once

#include "games/file/WordCondition.h"
#include "higher/nested/VerifyNested.h"

namespace caretaker {

/// What solving a file takes that this library cannot make itself.
struct FileServices {
  const WordCondition &words;
  /// The names that the file's formula mentions.
  std::vector<std::string> atoms;
  /// The text of the file's `parameter`.
  std::function<llvm::Expected<SourceText>()> generator;
  /// Takes a rendered warning.
  std::function<void(llvm::StringRef)> warn;
};

/// A file's arena, and the names that `rulesOf` gives its moves.
struct NamedArena {
  StackMachine machine;
  std::vector<std::string> names;
};

/// The rounds of a game with a parameter come without it.
llvm::Expected<NamedArena> namedArenaOf(const GameFile &file, Budget &budget);

/// Solves a file that `needsTowers()`. If `start` is given, the play starts in that configuration,
/// such as `q [[A B] [A]]`; that also works for plain parity games. The strategy's letters are the
/// names that `rulesOf` gives the moves.
llvm::Expected<Solved> solveTowerFile(const GameFile &file, const SourceText *start,
                                      const FileServices &services, const SolveRequest &request);

/// `findLostPlay` for a file that `needsTowers()`.
llvm::Expected<std::optional<LostPlay>> verifyTowerFile(const GameFile &file,
                                                        const StackMachine &strategy,
                                                        const FileServices &services,
                                                        const SolveRequest &request);

/// `solveAllConfigurations` for a parity game of any level.
llvm::Expected<StackMachine> solveRegions(const GameFile &file, const SolveRequest &request);

} // namespace caretaker
