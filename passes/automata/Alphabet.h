#pragma once

#include "support/Id.h"

#include <string>

namespace caretaker {

using LetterId = Id<struct LetterTag>;

/// What reading a letter does to the stack of a visibly pushdown automaton.
enum class LetterKind : uint8_t { Call, Return, Internal };

struct Letter {
  std::string name;
  LetterKind kind = LetterKind::Internal;
};

using Alphabet = IdVector<LetterId, Letter>;

} // namespace caretaker
