#pragma once

#include "automata/Automaton.h"
#include "support/SourceText.h"

namespace caretaker {

/// Reads an .aut file. `max even` priorities are turned round, so that the least decides. A file
/// without an `accept` line is an error only if `needsAcceptance`.
llvm::Expected<Automaton> parseAutomaton(const SourceText &source, bool needsAcceptance = true);

/// Turns priorities round: the least then decides where the greatest did, and the other way.
void reversePriorities(Automaton &automaton);

/// Reads an automaton from an .aut or HOA file, or from standard input for "-".
llvm::Expected<Automaton> readAutomaton(llvm::StringRef path, bool needsAcceptance = true);

/// What follows `accept`.
std::string spellAcceptance(const Automaton &automaton, bool greatestDecides = false);

/// The text of an .aut file. Names must be distinct words, and some state initial.
std::string printAutomaton(const Automaton &automaton, bool greatestDecides = false);

} // namespace caretaker
