#pragma once

#include "automata/Automaton.h"
#include "games/Player.h"
#include "support/Budget.h"

namespace caretaker {

/// A strategy that stands on its own: a deterministic pushdown transducer over the names of a
/// game's moves. It reads the opponent's moves, emits its player's, and may make silent moves in
/// between. Where it can emit or move silently, it has no other move.
struct Machine {
  Player player = Player::Eve;
  /// It has one initial state. A name that is both read and emitted is two letters.
  Automaton graph;
  IdVector<LetterId, char> isEmitted;

  bool reads(const Transition &move) const { return move.letter && !isEmitted[move.letter]; }
  bool emits(const Transition &move) const { return move.letter && isEmitted[move.letter]; }
};

/// The kinds of machine, from the simplest on (Fridman 2010).
enum class Format : uint8_t {
  /// No stack.
  Finite,
  /// One symbol, and no move that needs the empty stack.
  BlindCounter,
  /// One symbol, and visibly pushdown.
  VisiblyCounter,
  /// One symbol.
  OneCounter,
  /// Each name always pushes one symbol, always pops, or never uses the stack; no silent move.
  Visibly,
  /// No silent move.
  Realtime,
  Pushdown,
};

/// As files and options spell them, in the same order.
constexpr llvm::StringLiteral formatNames[] = {
    "finite", "blind-counter", "visibly-counter", "one-counter", "visibly", "realtime", "pushdown"};

inline llvm::StringRef nameOf(Format format) { return formatNames[static_cast<size_t>(format)]; }
std::optional<Format> formatNamed(llvm::StringRef name);

bool hasFormat(const Machine &machine, Format format);
Format simplestFormat(const Machine &machine);

/// A machine that plays alike, with the silent moves that only push joined to the moves before
/// them, and with states and symbols merged for as long as the budget lasts.
Machine reduce(Machine machine, Budget &budget);

/// The same machine with its stack in its states, if there are at most `limit` configurations.
std::optional<Machine> unfold(const Machine &machine, size_t limit);

} // namespace caretaker
