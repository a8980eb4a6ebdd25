#pragma once

#include "automata/Syntax.h"
#include "games/Arena.h"

#include <memory>

namespace caretaker {

/// A .game file as written. Every `StringRef` is a slice of `source`, so errors can point at it.
struct GameFile {
  enum class Win : uint8_t {
    Parity,
    StairParity,
    Bounded,
    Unbounded,
    Caret,
    Automaton,
    Chain,
    Limit
  };

  struct State {
    llvm::StringRef name;
    Player owner = Player::Eve;
    /// The least decides, whatever the file says.
    Priority priority = 0;
  };

  struct Move {
    StateId source;
    StateId target;
    MoveSyntax syntax;
  };

  std::shared_ptr<const SourceText> source;
  Win win = Win::Parity;
  /// The line from the word after `win` on.
  llvm::StringRef winText;
  /// Whether the file says `max even`.
  bool greatestDecides = false;
  /// Of `win caret`.
  llvm::StringRef formula;
  /// The files after `win automaton`, `win chain` or `win limit`.
  llvm::SmallVector<llvm::StringRef> automata;
  uint32_t level = 1;

  /// A game in rounds has inputs and outputs, and no states or moves.
  llvm::SmallVector<llvm::StringRef> inputs;
  llvm::SmallVector<llvm::StringRef> outputs;
  /// The generator's file, or empty.
  llvm::StringRef parameter;

  IdVector<StateId, State> states;
  StateId initial;
  std::vector<Move> moves;

  bool isInRounds() const { return !inputs.empty(); }
  /// Whether it takes a tower of reductions to get to an ordinary pushdown game.
  bool needsTowers() const {
    return win == Win::Chain || win == Win::Limit || level > 1 || !parameter.empty();
  }
  /// The path of a file that this one names: relative ones start from its folder.
  std::string pathOf(llvm::StringRef name) const;
};

llvm::Expected<GameFile> parseGameFile(SourceText source);

} // namespace caretaker
