#pragma once

#include "abstract/data/Facts.h"

namespace caretaker {

/// Whether the facts of the form `x + a < y + b`, true or false, rule each other out. Those in
/// which a sum may or may not wrap are ignored, and so are all if there are dozens. Counting loops
/// give many such facts, and Z3, which reasons bit by bit, takes tens of milliseconds for a few.
bool hasContradictoryOrders(const Terms &terms, const Facts &facts);

} // namespace caretaker
