#pragma once

#include "automata/Words.h"

namespace caretaker {

/// A run of an automaton, as positions in its `transitions`. The loop repeats forever.
struct MoveRun {
  std::vector<size_t> stem;
  std::vector<size_t> loop;
};

/// An accepting run on the word, if there is one. Costs the word's length times the moves.
llvm::Expected<std::optional<MoveRun>> findAcceptingRun(const Automaton &automaton,
                                                        const Word &word, Budget &budget);

/// Lines that say why the automaton accepts or rejects the word: an accepting run, a rejecting one,
/// or the letter that no run can read.
llvm::Expected<std::string> explainMembership(const Automaton &automaton, const Word &word,
                                              bool isAccepted, Budget &budget);

} // namespace caretaker
