#pragma once

#include "automata/Automaton.h"
#include "support/Attempt.h"

namespace caretaker {

/// The automaton that was asked for, or the reason why there is none.
struct Answer {
  std::optional<Automaton> automaton;
  /// Whole lines.
  std::string reason = {};
};

/// Fails with an `InputError` on an automaton for finite words. `subject` is as in "the index".
llvm::Error requireInfiniteWords(const Automaton &automaton, llvm::StringRef subject);

} // namespace caretaker
