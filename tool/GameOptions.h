#pragma once

#include "Command.h"
#include "games/file/WordCondition.h"
#include "games/machine/Machine.h"

namespace caretaker {

/// A .game file with the formula or automaton that it names.
struct LoadedGame {
  GameFile file;
  WordCondition words;
  /// The names that its formula mentions.
  std::vector<std::string> atoms;
};

/// The game file and the budget, as `solve`, `verify` and `play` take them.
struct GameOptions {
  std::string path;
  uint64_t steps = Budget::defaultSteps;

  void declare(Command &command, const std::string &help);
};

bool isPgFile(const SourceText &source);

/// Warns on standard error of atoms that name no letter.
llvm::Expected<LoadedGame> loadGame(SourceText source);

/// Where to write a strategy in forms other than its own.
struct MachineOutputs {
  std::string c;
  std::string dot;

  void declare(Command &command);
  bool any() const { return !c.empty() || !dot.empty(); }
  llvm::Error write(const Machine &machine) const;
};

} // namespace caretaker
