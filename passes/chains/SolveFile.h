#pragma once

#include "games/file/GameFile.h"
#include "higher/Solved.h"

namespace caretaker {

/// What solving a file takes that this library cannot make itself.
struct FileServices {
  /// The deterministic automaton of the file's `win caret` or `win automaton`, over these letters.
  std::function<llvm::Expected<std::unique_ptr<StairVpa>>(const Alphabet &)> condition;
  /// The text of the file's `parameter`.
  std::function<llvm::Expected<SourceText>()> generator;
  /// Takes a rendered warning.
  std::function<void(llvm::StringRef)> warn;
};

/// Solves a file that `needsTowers()`. If `start` is given, the play starts in that configuration,
/// such as `q [[A B] [A]]`; that also works for plain parity games. The strategy of a game in
/// rounds has the inputs and outputs for its letters.
llvm::Expected<Solved> solveTowerFile(const GameFile &file, const SourceText *start,
                                      const FileServices &services, const SolveRequest &request);

} // namespace caretaker
