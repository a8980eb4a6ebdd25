#pragma once

#include "automata/Automaton.h"
#include "games/file/GameFile.h"
#include "support/Budget.h"

namespace caretaker {

/// An arena with its states and moves listed.
struct GameRules {
  /// Its letters are the names by which strategies know the moves. No two moves of one
  /// configuration share a name, and a move without one is the only move wherever it applies.
  Automaton graph;
  IdVector<StateId, Player> owners;
  /// For each transition, the letter that it adds to the play's word, or "".
  std::vector<std::string> letters;
};

/// The arena of a file of level 1. A game in rounds gets one in which Adam's input leads to a state
/// of Eve, whose move has both letters.
///
/// A move's name is its letter, or else its target. Where that is ambiguous, "@" and its number in
/// the file follow.
llvm::Expected<GameRules> rulesOf(const GameFile &file, Budget &budget);

/// The rules as the solver reads them; they must outlive the result. A label is a position in
/// `graph.transitions`. A move that pushes several symbols goes on with moves that have no label.
std::unique_ptr<Arena> arenaOf(const GameRules &rules);

/// Stands for a position that added no letter. It decides only a play with finitely many letters,
/// and against Eve.
constexpr Priority letterlessPriority = UINT32_MAX - 2;

/// Runs a deterministic pushdown automaton on the letters of rules that have no stack. The result
/// has the automaton's stack and priorities. After the automaton has rejected, the play goes on.
/// Every letter of the rules must be in its alphabet.
llvm::Expected<GameRules> runAlongside(const GameRules &rules, const Automaton &automaton,
                                       Budget &budget);

} // namespace caretaker
