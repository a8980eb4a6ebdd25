#pragma once

#include "games/file/GameRules.h"
#include "games/machine/Machine.h"

#include <llvm/Support/raw_ostream.h>

namespace caretaker {

/// A strategy or a generator that makes so many silent moves in a row is taken to be stuck.
constexpr size_t mostSilentMoves = 10'000'000;

/// A game at some point of a play.
class GameBoard {
public:
  struct Option {
    /// Empty if the move is nobody's choice.
    std::string name;
    std::string target;
  };

  virtual ~GameBoard() = default;
  virtual Player owner() const = 0;
  virtual std::string position() const = 0;
  virtual std::vector<Option> options() const = 0;
  /// Makes the move at that place in `options()`.
  virtual llvm::Error take(size_t option) = 0;
};

/// A strategy at some point of a play.
class Rival {
public:
  virtual ~Rival() = default;
  virtual Player player() const = 0;
  /// Makes its move and returns the name; empty if it has none.
  virtual std::string choose() = 0;
  /// False if it does not expect that move.
  virtual bool observe(llvm::StringRef name) = 0;
};

// The argument must outlive the result.
std::unique_ptr<GameBoard> boardOf(const GameRules &rules);
std::unique_ptr<Rival> rivalOf(const Machine &machine);

/// Lets a person play against the rival, until a player has no move or `readLine` has no line.
/// Fails with an `InputError` if the rival does not fit the game.
llvm::Error playAgainst(GameBoard &board, Rival &rival,
                        llvm::function_ref<std::optional<std::string>()> readLine,
                        llvm::raw_ostream &out);

} // namespace caretaker
