#pragma once

#include "spec/word/Letters.h"

namespace caretaker {

/// Whether the monitor is violated on every program's word that `breaking` accepts. False if the
/// budget ends first.
bool catchesEveryBreach(Monitor &monitor, BuchiVpa &breaking, const WordAlphabet &alphabet,
                        Budget &budget);

} // namespace caretaker
