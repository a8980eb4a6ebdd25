#pragma once

#include "automata/Syntax.h"
#include "automata/Vpa.h"
#include "games/Player.h"

#include <llvm/ADT/StringMap.h>

#include <optional>

namespace caretaker {

/// The priority of a state that says nothing about the winner. It is odd, and any other outranks
/// it.
constexpr Priority noPriority = INT32_MAX;

/// Tests the stack, pops, pushes, and then takes its level action.
struct MachineMove {
  StateId source;
  StateId target;
  /// The letter that it reads, or none.
  LetterId on;
  /// The letter that it writes, or none.
  LetterId emit;
  /// Absent for any stack; a none symbol for an empty topmost level-1 stack.
  std::optional<SymbolId> top;
  /// The topmost stack of this level must be empty: hold one empty stack of the level below. Only
  /// with `top` none.
  uint32_t emptyLevel = 1;
  /// Only with `top`. Popping the empty stack leaves it empty.
  bool pops = false;
  /// The last ends on top.
  llvm::SmallVector<SymbolId, 1> pushed;
  LevelAction action = LevelAction::None;
  uint32_t actionLevel = 0;
  /// Where it starts in the machine's `source`.
  size_t offset = 0;
};

/// The symbols that a move under way has yet to push, the next first. They stay in the move, so
/// that a long push costs no more than its length.
struct Unpushed {
  llvm::ArrayRef<SymbolId> symbols;

  bool empty() const { return symbols.empty(); }
  SymbolId take() { return std::exchange(symbols, symbols.drop_front()).front(); }

  bool operator==(const Unpushed &) const = default;
  friend llvm::hash_code hash_value(const Unpushed &rest) {
    return hashOf(rest.symbols.size(), rest.symbols.take_front(4));
  }
};

/// A higher-order pushdown automaton with all its states and moves listed. Generators, the arenas
/// of game files and strategies all have this form. It starts on the empty stack of its level.
struct StackMachine {
  struct State {
    std::string name;
    Player owner = Player::Eve;
    Priority priority = noPriority;
  };

  /// The text that it was read from, for messages; may be null.
  std::shared_ptr<const SourceText> source;
  uint32_t level = 1;
  /// Whose strategy it is, if it is one.
  std::optional<Player> player;
  IdVector<StateId, State> states;
  IdVector<SymbolId, std::string> symbols;
  IdVector<LetterId, std::string> letters;
  StateId initial;
  std::vector<MachineMove> moves;

  /// For each state, the positions in `moves` of those that leave it.
  IdVector<StateId, std::vector<uint32_t>> movesBySource() const;
  Place placeOf(const MachineMove &move) const;
  /// A move as a line of a file, without the line end.
  std::string spell(const MachineMove &move) const;
};

/// The machine as a file.
std::string printStackMachine(const StackMachine &machine);

/// Fills a machine from its text, numbering names in the order first seen.
class MachineBuilder {
public:
  /// The slices that `addMove` is given must come from `source`.
  explicit MachineBuilder(const SourceText &source);

  StateId state(llvm::StringRef name);
  /// Fails if the move needs a level above `machine.level`.
  llvm::Error addMove(const MoveSyntax &syntax);

  StackMachine machine;

private:
  SymbolId symbol(llvm::StringRef name);
  LetterId letter(llvm::StringRef name);

  const SourceText &source;
  llvm::StringMap<StateId> stateIds;
  llvm::StringMap<SymbolId> symbolIds;
  llvm::StringMap<LetterId> letterIds;
};

/// Reads `level`, `player`, `initial` and move lines: a generator or a strategy.
llvm::Expected<StackMachine> parseStackMachine(const SourceText &source);

/// The same, for a machine that must name its player and be deterministic.
llvm::Expected<StackMachine> parseNestedStrategy(const SourceText &source);

} // namespace caretaker
