#pragma once

#include "automata/Automaton.h"
#include "support/SourceText.h"

namespace caretaker {

// The Hanoi Omega-Automata format, version 1. A letter is a set of propositions, and is named by
// those that hold, with commas between them; `_` is the letter where none does. The header
// `letters:`, which other tools ignore, limits the alphabet to the sets that it names.

bool looksLikeHoa(llvm::StringRef text);

/// Reads one automaton that does not alternate. Acceptance may be on states or on edges. Any
/// condition that is not a parity condition becomes one, by a record of the latest marks.
llvm::Expected<Automaton> parseHoa(const SourceText &source);

/// Fails with an `InputError` if the automaton has a stack or reads finite words.
llvm::Expected<std::string> printHoa(const Automaton &automaton);

} // namespace caretaker
