#pragma once

#include "spec/word/Letters.h"

namespace caretaker {

/// A lazy monitor for the bad prefixes of an automaton's words, among those that programs make. A
/// state is the set of the automaton's runs that can still accept. `order`, if given, is the
/// automaton itself, and lets runs that others cover be dropped. The alphabet must outlive it.
std::unique_ptr<Monitor> makeSubsetMonitor(std::unique_ptr<BuchiVpa> automaton, OrderedVpa *order,
                                           const WordAlphabet &alphabet, Budget &budget);

} // namespace caretaker
